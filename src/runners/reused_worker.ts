// Under Vitest and Jest, a worker's environment can outlive a test file. Jest's sandbox is fresh for each file, but it
// starts as a copy of the worker's real environment, which a setup writes to as well. So each setup notes in a journal
// what the worker's environment had, and the next file's setup begins by writing that back.
//
// A variable that the config only reads is not taken back. A change to it may be a setup file's, for this very test file.
import type { AppliedState } from "../apply/state.ts";
import { stateVariables } from "../apply/stored_state.ts";
import { sharedState } from "../base/shared_state.ts";
import { writtenBySetup } from "../host/autoload.ts";
import { type Changes, type Environment, type Host, write } from "../host/host.ts";
import { IS_BUN } from "../host/runtime.ts";
import { undoJournal } from "../host/worker_memory.ts";
import { RUN_VARIABLE } from "../run/run.ts";
import { RUN_ID } from "../run/run_id.ts";
import { findEarlyValues } from "./jest/early_values.ts";

/** To be called before `changes` are written. A test may change the config's other variables too, or the state itself. */
export function noteForNextFile(host: Host, changes: Changes, { variables }: AppliedState): void {
  const ofConfig = variables.map((variable) => variable.name);
  const names = [...changes.keys(), ...ofConfig, ...stateVariables(host), RUN_VARIABLE, RUN_ID];
  const lasting = host.outerEnv ?? host.env;
  for (const name of names) undoJournal().set(name, lasting.get(name));
}

/**
 * To be called after the changes are written. An override that a setup file made in Jest's sandbox is for this test file
 * alone. In the real environment, the next file could not tell it from one of its own.
 */
export function keepOverridesInSandbox({ outerEnv }: Host, { variables }: AppliedState): void {
  for (const { name, isOverridden } of variables) {
    if (isOverridden) outerEnv?.set(name, undoJournal().get(name));
  }
}

function takeBackInSandbox(host: Host, outerEnv: Environment): void {
  // The sandbox's second setup must not count the setup files that have run since its first.
  const earlyValues = sharedState("early values", () => findEarlyValues(host, outerEnv));
  for (const [name, value] of undoJournal()) {
    outerEnv.set(name, value);
    host.env.set(name, earlyValues.has(name) ? earlyValues.get(name) : value);
  }
}

/** Under Jest, this also undoes a `stubEnv` that was never restored, since each write to the real environment is noted. */
export function takeBackLastFile(host: Host): void {
  if (host.outerEnv) takeBackInSandbox(host, host.outerEnv);
  else write(host, undoJournal());
  // What Bun had loaded by itself is back, and must count as Bun's again.
  if (IS_BUN) {
    for (const name of undoJournal().keys()) writtenBySetup().delete(name);
  }
  undoJournal().clear();
}
