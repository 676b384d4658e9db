// How the leak guard gets node:test under Deno. Its hooks must be added before any of the test file's own.
import { builtin } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";

export type NodeTest = Pick<typeof import("node:test"), "afterEach" | "beforeEach">;

/** Only Linux can tell, and only with `--allow-all`. In doubt, this says no. */
function isFirstPreload(host: Host): boolean {
  const words = host.proc("self/cmdline")?.split("\0") ?? [];
  const at = words.findIndex((word) => word.startsWith("--preload"));
  if (at < 0) return false;
  const module = words[at] === "--preload" ? words[at + 1] : words[at];
  return module.includes("@testenv/core");
}

/**
 * Calls `use` before any module of the user's has run. `builtin` has to load node:module first, which takes longer than
 * the whole setup. An import does not, and after a preload Deno waits for it.
 */
export function withNodeTest(host: Host, use: (nodeTest: NodeTest) => void): void {
  if (isFirstPreload(host)) import("node:test").then(use);
  else use(builtin("node:test"));
}
