// How the adapter gets node:test under Deno. Its hooks must be added before any of the test file's own.
import { builtin } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";

export type NodeTest = Pick<typeof import("node:test"), "afterEach" | "beforeEach">;

/** Whether the setup is the first of Deno's preloads. Only Linux can tell, and only with `--allow-all`. */
function isSetupFirstPreload(host: Host): boolean {
  const words = host.proc("self/cmdline")?.split("\0") ?? [];
  const at = words.findIndex((word) => /^--(preload|import|require)(=|$)/.test(word));
  if (at < 0) return false;
  const module = words[at].includes("=") ? words[at] : words[at + 1];
  return /@testenv\/core.*\b(setup|preload)\b/.test(module);
}

/**
 * Calls `use` before any module of the user's has run. `import()` is much the quicker way, since `builtin` has to load
 * node:module first. But it comes in time only in a preload, after which Deno lets all pending work finish.
 */
export function withNodeTest(host: Host, use: (nodeTest: NodeTest) => void): void {
  if (isSetupFirstPreload(host)) import("node:test").then(use);
  else use(builtin("node:test"));
}
