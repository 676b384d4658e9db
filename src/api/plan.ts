// A load for the API and for the command, where no runner's adapter is involved.
import { recordRules } from "../apply/record.ts";
import type { Rules } from "../apply/state.ts";
import { withAppliedState } from "../apply/stored_state.ts";
import { undoAndLoad } from "../apply/undo_and_load.ts";
import type { Changes, Host } from "../host/host.ts";
import type { LoadOptions } from "../load/flags.ts";
import { load } from "../load/load.ts";
import { withLoadedByNx } from "../load/nx.ts";
import { toResolution } from "../load/to_resolution.ts";
import type { Load } from "../load/types.ts";
import type { Resolution } from "../report/resolution.ts";
import { anyWorkerId, runnerVariables } from "../run/catalog.ts";
import type { RunnerContext } from "../run/context.ts";
import { inheritedRun, type Run, startRun } from "../run/run.ts";
import { cleanUpAtExit } from "../run/run_folder.ts";
import { TempDirs } from "../run/temp_dirs.ts";
import { withoutChildFlags } from "../shield/children.ts";

/** A load that is worked out, with or without the option `once`. */
export interface ApiPlan {
  readonly context: RunnerContext;
  readonly changes: Changes;
  readonly loaded: Load;
  readonly resolution: Resolution;
  readonly rules: Rules;
}

export function contextOfCaller(host: Host, run: Run, { from, withoutConfig, workerId }: LoadOptions): RunnerContext {
  return {
    run,
    searchFolder: from,
    withoutConfig: withoutConfig ?? "warn",
    workerId: workerId ?? anyWorkerId(host.env),
    protectedNames: (protectedFrom) => runnerVariables(host.env, protectedFrom),
  };
}

function planOnce(host: Host, options: LoadOptions): ApiPlan {
  // A run whose main process does not clean up would not outlast this load's folders.
  const inherited = inheritedRun(host);
  const context = contextOfCaller(host, inherited?.mainCleansUp ? inherited : startRun(host), options);
  const { changes, state, fresh } = withAppliedState(host, (earlier) => undoAndLoad(host, context, earlier, options));
  return { context, changes, loaded: fresh.load, resolution: toResolution(fresh.load), rules: state.rules };
}

export function planFor(realHost: Host, options: LoadOptions): ApiPlan {
  const host = withoutChildFlags(realHost);
  if (options.once) return planOnce(host, options);
  const context = contextOfCaller(host, startRun(host), options);
  const loaded = load(withLoadedByNx(host, options.from ?? "."), context, options);
  return { context, changes: loaded.changes, loaded, resolution: toResolution(loaded), rules: recordRules(loaded) };
}

/** Makes the plan's folders, and sees to it that they go when this process does. */
export function prepare(host: Host, { context: { run, workerId }, rules }: ApiPlan): void {
  cleanUpAtExit(host, run);
  if (rules.tempDirs.length > 0) new TempDirs(host, { run, workerId, entries: rules.tempDirs }).hold();
}
