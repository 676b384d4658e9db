// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { lastSetup } from "../apply/last_setup.ts";
import { leadsToSameFiles } from "../apply/replay.ts";
import { sharedState } from "../base/shared_state.ts";
import type { Host } from "../host/host.ts";
import { IS_DENO } from "../host/runtime.ts";
import { createLifecycle, type RunStep } from "../lifecycle/lifecycle.ts";
import { warnOnce } from "../run/warn_once.ts";
import { type AppliedConfig, applyConfig } from "../setup/apply_config.ts";
import { shieldRun } from "../setup/shield_run.ts";
import type { DetectedRunner } from "./adapter.ts";
import { stopOnBadInput } from "./stop.ts";

/** The last setup that ran with these globals. */
interface EarlierSetup {
  /** The test file or its turn. A setup that was told neither has none. */
  readonly fileOrTurn: string | object | undefined;
  readonly applied: AppliedConfig;
}

/**
 * Whether a setup that was not told the test file has applied that file's config already. Under Jest the setup runs
 * twice for each file, and only the second time is it told which.
 */
function fitsTestFile(host: Host, { context }: DetectedRunner, { fileOrTurn, applied }: EarlierSetup): boolean {
  if (fileOrTurn !== undefined || !applied.state.rules.configPath) return false;
  // What a framework has loaded depends on the file's folder.
  if (context.autoloaded) return false;
  return leadsToSameFiles(host, context.searchFolder ?? ".", applied.state);
}

/** Applies the config, and then lets the runner's adapter add its hooks. */
export function runSetup(host: Host, runner: DetectedRunner): void {
  const setups = sharedState<{ last?: EarlierSetup }>("setup", () => ({}));
  const { last } = setups;
  const fileOrTurn = runner.turn ?? runner.context.testFile;
  // As by a preload and an import: both are told the same file, or neither is told any.
  const isWiredTwice = last !== undefined && last.fileOrTurn === fileOrTurn;
  if (isWiredTwice) return;

  const { context, servesManyFiles } = runner;
  const runStep: RunStep = (step) => stopOnBadInput(host, { ...context, onStop: runner.onStop }, step);
  const warn = (message: string): void => warnOnce(host, context, message);
  runStep(() => {
    const isApplied = last && fitsTestFile(host, runner, last);
    const applied = isApplied ? last.applied : applyConfig(host, context, runner.beforeWrite);
    const { state } = applied;
    setups.last = { fileOrTurn, applied };
    lastSetup().state = state;
    lastSetup().argv ??= IS_DENO ? undefined : [...process.argv];
    const mendWrites = shieldRun(host, state.rules.shield);
    const events = createLifecycle({ ...applied, host, context, servesManyFiles, mendWrites, warn }, runStep);
    runner.attach?.({ host, context, state, events, warn, setUpAgain: (next) => runSetup(host, next) });
  });
}
