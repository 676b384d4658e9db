// A setup can run many times in one run: in a parent, in each worker, and for each test file. The result must be that of
// one load. So each setup records what it applied (state.ts), and the next one does one of two things:
//
// - It replays (replay.ts), if the state is for its config and nothing that the load rested on has changed. The values
//   are in the environment already, so it only puts in its own worker's id.
// - Otherwise it undoes and loads (undo_and_load.ts): it goes back to the original values, loads as if for the first
//   time, and records a new state. The first setup of a run does the same, with nothing to undo.
//
// Some workers give each file the same fresh environment, which has no state from the file before. They keep the
// answer in memory (memory.ts). Where one environment serves many files, the runner's side first puts the config's
// variables back (setup/reused_worker.ts for Vitest and Jest, and runners/deno/next_file.ts for Deno).
//
// A setup does not get this far in a process that a test started (runners/detect.ts), or if it has already run for the
// same test file (runners/run_setup.ts). Plain `bun test` and Mocha run it only once for all the files of a process.
import type { Host } from "../host/host.ts";
import type { RunnerContext } from "../run/context.ts";
import { recall, remember } from "./memory.ts";
import { canReplay, hasUncheckedValues, replay } from "./replay.ts";
import type { AppliedState } from "./state.ts";
import { withAppliedState } from "./stored_state.ts";
import type { Plan } from "./types.ts";

/** The steps that may need a parser. They are passed in, so that a replay imports none. */
export interface CostlySteps {
  undoAndLoad(state: AppliedState | undefined): Plan;
  /** Throws if a value fails a guard once the plan is written. */
  checkGuards(plan: Plan): void;
}

/** Works out what a setup has to write. It writes nothing to the environment. */
export function planSetup(host: Host, context: RunnerContext, steps: CostlySteps): Plan {
  const remembered = recall(host, context);
  if (remembered) return remembered;

  const plan = withAppliedState(host, (state) => {
    if (!state || !canReplay(host, context, state)) return steps.undoAndLoad(state);
    const replayed = replay(host, context, state);
    if (hasUncheckedValues(host, replayed)) steps.checkGuards(replayed);
    return replayed;
  });
  remember(host, context, plan);
  return plan;
}
