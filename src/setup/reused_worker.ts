// Under Vitest and Jest, a worker's environment can outlive a test file. So each setup notes in a journal what that
// environment had, and the next setup begins by writing that back. Jest's sandbox is a fresh copy for each file, but a
// setup writes to the real environment as well. jest/next_sandbox.ts undoes those writes before the next copy.
//
// leftovers.ts deals with the other variables that a test file has changed.
import type { AppliedState } from "../apply/state.ts";
import { stateVariables } from "../apply/stored_state.ts";
import { sharedState } from "../base/shared_state.ts";
import { writtenBySetup } from "../host/autoload.ts";
import { type Changes, type Host, write } from "../host/host.ts";
import { IS_BUN } from "../host/runtime.ts";
import { undoJournal } from "../host/worker_memory.ts";
import { RUN_VARIABLE } from "../run/run.ts";
import { RUN_ID } from "../run/run_id.ts";

/** The setup runs twice in Jest's sandbox. This is for the second time: what the sandbox had before the first. */
function sandboxJournal(): Map<string, string | undefined> {
  return sharedState("sandbox journal", () => new Map());
}

/** To be called before `changes` are written. A test may change the config's other variables too, or the state itself. */
export function noteForNextSetup(host: Host, changes: Changes, { variables }: AppliedState): void {
  const ofConfig = variables.map((variable) => variable.name);
  const names = [...changes.keys(), ...ofConfig, ...stateVariables(host), RUN_VARIABLE, RUN_ID];
  const workerEnv = host.outerEnv ?? host.env;
  for (const name of names) {
    undoJournal().set(name, workerEnv.get(name));
    if (host.outerEnv) sandboxJournal().set(name, host.env.get(name));
  }
}

export function takeBackLastSetup(host: Host): void {
  write(host, undoJournal());
  for (const [name, value] of sandboxJournal()) host.env.set(name, value);
  // What Bun had loaded by itself is back, and must count as Bun's again.
  if (IS_BUN) {
    for (const name of undoJournal().keys()) writtenBySetup().delete(name);
  }
  undoJournal().clear();
}
