// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { outsideSandbox, realProcess } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";
import { BEHIND_VIEW } from "../../host/process_env.ts";
import { undoJournal, valuesOfThisFile } from "../../host/worker_memory.ts";

/** Jest's copy passes over symbols. */
const KEY = "testenv: before the next sandbox";

/**
 * Jest lists the keys of each object that it copies. A value that has appeared only after the file stays, since it may
 * be a new global setup's in watch mode. A function here would keep its sandbox in memory, so this one is text.
 */
const MAKE_TRAP = `(journal, valuesOfFile, behindView) => new Proxy({}, {
  ownKeys() {
    const env = process.env[behindView] ?? process.env;
    for (const [name, value] of journal) {
      const isNewer = env[name] !== undefined && !valuesOfFile.has(name + "=" + env[name]);
      if (isNewer) continue;
      if (value === undefined) delete env[name];
      else env[name] = value;
    }
    journal.clear();
    valuesOfFile.clear();
    return [];
  },
})`;

/**
 * Patches the real `process` with a hidden property. To make a sandbox, Jest copies `process` and then its environment.
 * As it copies that property, the real environment is put back. A preset's setup files run before ours, and would
 * otherwise see the last test file's values. Jest tells only an environment or a reporter that a file has ended, and a
 * setup file can add neither. Under a Jest that copies in another way, the next setup still puts the values back. It
 * can go once a setup file can run before those of a preset
 * (https://github.com/jestjs/jest/blob/main/packages/jest-util/src/createProcessObject.ts).
 */
export function patchRealProcess(): void {
  // This sandbox's copy of the property is of no use.
  Reflect.deleteProperty(process, KEY);
  const real = realProcess();
  if (KEY in real) return;
  const makeTrap = outsideSandbox<(journal: object, valuesOfFile: object, behindView: symbol) => object>(MAKE_TRAP);
  Object.defineProperty(real, KEY, { value: makeTrap(undoJournal(), valuesOfThisFile(), BEHIND_VIEW) });
}

/** A custom test environment can change the real environment for its file, between the sandbox's two setups. */
export function noteRealValues({ outerEnv }: Host): void {
  for (const name of undoJournal().keys()) valuesOfThisFile().set(`${name}=${outerEnv?.get(name)}`, undefined);
}
