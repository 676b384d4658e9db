// What a worker keeps from one test file to the next, when each file runs in a sandbox.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { outsideSandbox, realProcess } from "./builtin.ts";
import type { Environment } from "./host.ts";

/**
 * Gives what `create` made at the worker's first call. That must not be of the sandbox or hold anything of it, since it
 * would keep the whole sandbox in memory, and fail `jest --detectLeaks`.
 */
export function keptByWorker<T>(name: string, create: () => T): T {
  const real = realProcess();
  const key = Symbol.for(`testenv.${name}`);
  if (!(key in real)) Object.defineProperty(real, key, { value: create() });
  return Reflect.get(real, key);
}

/** A map of texts that lasts as long as the worker. */
export function workerMap(name: string): Map<string, string | undefined> {
  return keptByWorker(name, () => realProcess() === process ? new Map() : outsideSandbox("new Map()"));
}

/** The values to write back before the worker's next test file. */
export function undoJournal(): Map<string, string | undefined> {
  return workerMap("undo");
}

/** What the journal's variables have held during the current test file, as keys of the form `NAME=value`. */
export function valuesOfThisFile(): Map<string, string | undefined> {
  return workerMap("values of this file");
}

/** The real environment outlives a sandbox, so each write to it goes in the journal. */
export function journaled(env: Environment): Environment {
  const journal = undoJournal();
  return {
    ...env,
    set(name, value) {
      if (!journal.has(name)) journal.set(name, env.get(name));
      valuesOfThisFile().set(`${name}=${value}`, undefined);
      env.set(name, value);
    },
  };
}
