// The one way by which every runner's setup applies the config.
import { guardedValues } from "../apply/guarded_values.ts";
import { type CostlySteps, planSetup } from "../apply/plan_setup.ts";
import { recordLateNames } from "../apply/read_at_start.ts";
import { type AppliedState, checksLeaks } from "../apply/state.ts";
import { writeWithState } from "../apply/stored_state.ts";
import type { Plan } from "../apply/types.ts";
import { TestEnvError } from "../base/error.ts";
import { writtenBySetup } from "../host/autoload.ts";
import { prepareClients } from "../host/bun_clients.ts";
import { patchBunSpawn } from "../host/bun_spawn.ts";
import { patchBunWorker } from "../host/bun_worker.ts";
import { type Changes, type Host, write } from "../host/host.ts";
import { IS_BUN } from "../host/runtime.ts";
import type { RunnerContext } from "../run/context.ts";
import { type Run, SETUP_RAN } from "../run/run.ts";
import { cleanUpAtExit, RunFolder } from "../run/run_folder.ts";
import { TempDirs } from "../run/temp_dirs.ts";
import { warnOnce } from "../run/warn_once.ts";
import { withoutChildFlags } from "../shield/children.ts";
import { guardChecker } from "./check_guards.ts";
import { auditFromHere, loaderFor, messagesOf } from "./first_load.ts";
import { withAutoloaded, withValues } from "./host_in_runner.ts";
import { beforeLeftovers, leftoversToTakeBack } from "./leftovers.ts";
import { noteForNextSetup, takeBackLastSetup } from "./reused_worker.ts";
import { requireThrowawayHome } from "./throwaway_home.ts";

export interface AppliedConfig {
  readonly state: AppliedState;
  /** The `temp_dir` folders, in a run whose main process does not clean up. An exit event releases them. */
  readonly tempDirs?: TempDirs;
  /** What the guards have passed. A setup file may change the environment before the checks are made. */
  readonly passedGuards: string;
}

function makePlan(realHost: Host, context: RunnerContext): Plan {
  const host = withValues(withAutoloaded(withoutChildFlags(realHost), context), context.runnerOption?.values);
  let load: CostlySteps["undoAndLoad"] | undefined;
  return planSetup(host, context, {
    undoAndLoad(state) {
      load ??= loaderFor(host, context);
      return load(state);
    },
    checkGuards: ({ state, changes }) => guardChecker(host, context, state)(changes, "before the file"),
  });
}

/** The runner's own option wins where the tests are. */
function withoutRunnerOption(changes: Changes, { testFile, runnerOption }: RunnerContext): Changes {
  if (!testFile || !runnerOption) return changes;
  return new Map([...changes].filter(([name]) => !runnerOption.values.has(name)));
}

/** Makes the worker's folders. It gives them where the run has nobody to remove them at its end. */
function makeTempDirs(host: Host, { run, workerId }: RunnerContext, state: AppliedState): TempDirs | undefined {
  const entries = state.rules.tempDirs;
  if (entries.length === 0) return undefined;
  const tempDirs = new TempDirs(host, { run, workerId, entries });
  tempDirs.hold();
  if (run.mainCleansUp) return undefined;
  tempDirs.releaseAtExit();
  return tempDirs;
}

function writeUnderBun(host: Host, changes: Changes): void {
  const isChanged = (name: string): boolean => changes.has(name) && changes.get(name) !== host.env.get(name);
  const names = [...changes.keys()];
  if (names.some((name) => !name.startsWith("TESTENV_") && isChanged(name))) {
    patchBunSpawn("testenv's variables");
    patchBunWorker();
  }
  const makeClientsFollow = prepareClients(isChanged);
  writeWithState(host, changes);
  makeClientsFollow();
  const written = writtenBySetup();
  for (const name of names) written.add(name);
}

function sayThatSetupRan(host: Host, run: Run): void {
  const folder = new RunFolder(host, run);
  // Under Deno, a write would load node:fs for each test file.
  const isSaid = host.stamp(folder.at(SETUP_RAN)) !== "";
  if (!isSaid) folder.claim(SETUP_RAN);
}

/** `beforeWrite` is the caller's last chance to stop before the environment is changed. */
export function applyConfig(
  host: Host,
  context: RunnerContext,
  beforeWrite?: (state: AppliedState) => void,
): AppliedConfig {
  if (context.reusesWorker) takeBackLastSetup(host);
  const leftovers = context.keepsLeftovers ? beforeLeftovers(host) : undefined;
  const withoutLeftovers = withValues(host, leftovers);

  // Whatever can fail comes first, so that bad input changes nothing.
  const plan = makePlan(withoutLeftovers, context);
  const { state } = plan;
  const changes = recordLateNames(withoutChildFlags(host), withoutRunnerOption(plan.changes, context), state.rules);
  const messages = plan.fresh && !context.isSilent ? messagesOf(host, plan.fresh) : undefined;
  // Deno's refusal must stop the run now, and not fail each test.
  if (checksLeaks(state.rules) && !host.env.allows()) host.env.snapshot();
  if (context.whyIdIsShared && state.rules.usesWorkerId) {
    throw new TestEnvError(`Cannot give each worker its own values: ${context.whyIdIsShared}`);
  }
  requireThrowawayHome(host, context.run, state.rules, changes);
  beforeWrite?.(state);
  cleanUpAtExit(host, context.run);
  const tempDirs = makeTempDirs(host, context, state);

  if (leftovers) write(host, leftoversToTakeBack(host, leftovers, state));
  if (context.reusesWorker) noteForNextSetup(host, changes, state);
  if (IS_BUN) writeUnderBun(host, changes);
  else writeWithState(host, changes);

  for (const warning of messages?.warnings ?? []) warnOnce(host, context, warning);
  if (messages?.report) host.print("stderr", `${messages.report}\n`);
  if (context.run.wantsToKnowOfSetup) sayThatSetupRan(host, context.run);
  if (context.run.isAudit) auditFromHere(withAutoloaded(host, context), context, plan);
  return {
    state,
    tempDirs,
    passedGuards: guardedValues(withoutLeftovers, state.rules.guards),
  };
}
