// What the Vitest plugin and the Jest wrapper share.
import type { AppliedState } from "../apply/state.ts";
import { currentHost } from "../host/current.ts";
import { pathsFor } from "../host/paths.ts";
import type { RunnerContext } from "../run/context.ts";
import { inheritedRun, startRun } from "../run/run.ts";
import { createContext } from "./adapter.ts";
import { applyConfig } from "./apply_config.ts";
import { anyWorkerId } from "./catalog.ts";
import { ALL_PARTS } from "./parts/all.ts";
import { stopOnBadInput } from "./stop.ts";

/** Applies the config in a runner's main process, whose time zone and environment its workers start with. */
export function applyInMainProcess(known: Partial<RunnerContext>): AppliedState {
  const host = currentHost();
  return stopOnBadInput(host, known, () => {
    const run = inheritedRun(host) ?? startRun(host);
    // A test can load the runner's config too, and its worker must keep its id.
    const workerId = anyWorkerId(host.env);
    const context = createContext(host, { ...known, run, workerId, searchesAgain: true });
    return applyConfig(host, { context }, ALL_PARTS).state;
  });
}

/** The path of the setup, for the plugin at `url`. `ending` picks one of the npm package's two builds. */
export function setupBeside(url: string, ending: ".mjs" | ".cjs"): string {
  if (!url.startsWith("file:")) return "@testenv/core/setup";
  const paths = pathsFor(currentHost().platform);
  return paths.resolve(paths.fromFileUrl(url), url.endsWith(".ts") ? "../../setup.ts" : `../setup${ending}`);
}
