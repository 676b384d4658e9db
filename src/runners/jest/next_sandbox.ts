// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { outsideSandbox, realProcess } from "../../host/builtin.ts";
import { BEHIND_VIEW } from "../../host/process_env.ts";
import { undoJournal } from "../../host/worker_memory.ts";

const KEY = "testenv: before the next sandbox";

/** Any function that is written here would keep its sandbox in memory. So this one is text, to be evaluated outside it. */
const MAKE_TRAP = `(journal, behindView) => new Proxy({}, {
  ownKeys() {
    const env = process.env[behindView] ?? process.env;
    for (const [name, value] of journal) {
      if (value === undefined) delete env[name];
      else env[name] = value;
    }
    journal.clear();
    return [];
  },
})`;

/**
 * Patches the real `process` with a hidden property that puts the real environment back when it is copied. To make a
 * sandbox, Jest copies `process` and then its environment. A preset's setup files run before ours, and would otherwise
 * see the last test file's values. Jest tells only an environment or a reporter that a file has ended, and a setup file
 * can add neither. Under a Jest that copies in another way, the next setup still puts the values back.
 */
export function patchRealProcess(): void {
  // This sandbox's copy of the property is of no use.
  Reflect.deleteProperty(process, KEY);
  const real = realProcess();
  if (KEY in real) return;
  const makeTrap = outsideSandbox<(journal: object, behindView: symbol) => object>(MAKE_TRAP);
  Object.defineProperty(real, KEY, { value: makeTrap(undoJournal(), BEHIND_VIEW) });
}
