// What the Vitest plugin and the Jest wrapper share.
import type { AppliedState } from "../apply/state.ts";
import { currentHost } from "../host/current.ts";
import { anyWorkerId } from "../run/catalog.ts";
import type { RunnerContext } from "../run/context.ts";
import { inheritedRun, startRun } from "../run/run.ts";
import { applyConfig } from "../setup/apply_config.ts";
import { shieldRun } from "../setup/shield_run.ts";
import { createContext } from "./adapter.ts";
import { stopOnBadInput } from "./stop.ts";

/** Applies the config in a runner's main process, whose time zone and environment its workers start with. */
export function applyInMainProcess(known: Partial<RunnerContext>): AppliedState {
  const host = currentHost();
  return stopOnBadInput(host, known, () => {
    const run = inheritedRun(host) ?? startRun(host);
    // A test can load the runner's config too, and its worker must keep its id.
    const workerId = anyWorkerId(host.env);
    const context = createContext(host, { ...known, run, workerId, searchesAgain: true });
    const { state } = applyConfig(host, context);
    shieldRun(host, state.rules.shield);
    return state;
  });
}
