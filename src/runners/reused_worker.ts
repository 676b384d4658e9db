// Under Vitest and Jest, a worker's environment can outlive a test file. Each file's setup must still give what the
// worker's first one would have given, whatever the files before it have left. Jest's sandbox is fresh for each file, but
// it starts as a copy of the worker's real environment, which a setup writes to as well.
import type { AppliedState } from "../apply/state.ts";
import { stateVariables } from "../apply/stored_state.ts";
import { NameSet } from "../base/name_set.ts";
import { writtenBySetup } from "../host/autoload.ts";
import { type Changes, type Host, nameKey, write } from "../host/host.ts";
import { IS_BUN } from "../host/runtime.ts";
import { undoJournal, workerMap } from "../host/worker_memory.ts";
import type { RunnerContext } from "../run/context.ts";
import { RUN_VARIABLE } from "../run/run.ts";
import { RUN_ID } from "../run/run_id.ts";

/** The variables that a load has read and not changed, with the values that it saw. */
function inputsSeen(): Map<string, string | undefined> {
  return workerMap("inputs");
}

/** Writes back what the last file's setup found. Under Jest, `journaled` has added what `withEnv` and its like found. */
export function takeBackLastFile(host: Host): void {
  write(host, undoJournal());
  // What Bun had loaded by itself is back, and must count as Bun's again.
  if (IS_BUN) {
    for (const name of undoJournal().keys()) writtenBySetup().delete(name);
  }
  undoJournal().clear();
}

/**
 * Keeps a load from seeing what earlier files have left in the variables that it only reads. It gives what was left,
 * which must come back afterwards, since a module that set it is not going to run again.
 */
export function setLeftoversAside(host: Host, context: RunnerContext): Changes {
  const leftovers = new Map<string, string | undefined>();
  for (const [name, seen] of inputsSeen()) {
    const value = host.env.get(name);
    if (value === seen || isRunnersOwn(host, context, name)) continue;
    leftovers.set(name, value);
    host.env.set(name, seen);
  }
  return leftovers;
}

function isRunnersOwn(host: Host, context: RunnerContext, name: string): boolean {
  const ofRunner = new NameSet(nameKey(host.platform), context.protectedNames("inherit"));
  return ofRunner.has(name) || context.autoloaded?.().has(name) === true;
}

/** A variable that this file's config has a say in keeps the config's value. */
export function bringLeftoversBack(host: Host, leftovers: Changes): void {
  for (const [name, value] of leftovers) {
    if (!undoJournal().has(name)) host.env.set(name, value);
  }
}

/** To be called before `changes` are written. A test may change the config's other variables too, or the state itself. */
export function noteForNextFile(host: Host, changes: Changes, { variables, inputs }: AppliedState): void {
  const ofConfig = variables.map((variable) => variable.name);
  const names = [...changes.keys(), ...ofConfig, ...stateVariables(host), RUN_VARIABLE, RUN_ID];
  // Under Jest this is the sandbox's value. A setup file before ours, such as dotenv's, may not set it a second time.
  for (const name of names) undoJournal().set(name, host.env.get(name));

  // What a test leaves in a sandbox goes with it.
  if (host.outerEnv) return;
  for (const { name } of inputs.variables) inputsSeen().set(name, host.env.get(name));
}
