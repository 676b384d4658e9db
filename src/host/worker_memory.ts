// What a worker keeps from one test file to the next, when each file runs in a sandbox.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { builtin, realProcess } from "./builtin.ts";
import type { Environment } from "./host.ts";

/**
 * A map that lasts as long as the worker. It is made outside the sandbox and holds only text, since any object of the
 * sandbox would keep all of that in memory, and fail `jest --detectLeaks`.
 */
export function workerMap(name: string): Map<string, string | undefined> {
  const real = realProcess();
  const key = Symbol.for(`testenv.${name}`);
  if (!(key in real)) {
    const value = real === process ? new Map() : builtin("node:vm").runInThisContext("new Map()");
    Object.defineProperty(real, key, { value });
  }
  return Reflect.get(real, key);
}

/** The values to write back before the worker's next test file. */
export function undoJournal(): Map<string, string | undefined> {
  return workerMap("undo");
}

/** The real environment outlives a sandbox, so each write to it goes in the journal. */
export function journaled(env: Environment): Environment {
  const journal = undoJournal();
  return {
    ...env,
    set(name, value) {
      if (!journal.has(name)) journal.set(name, env.get(name));
      env.set(name, value);
    },
  };
}
