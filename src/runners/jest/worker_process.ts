// Each test file's environment is a copy of its worker's. So a setup at the start of the worker's process gives the
// worker's id to the files that Jest runs before our own, which no option of Jest's can come in front of.
import { realProcess } from "../../host/builtin.ts";
import { packageOf } from "../../host/paths.ts";
import { IS_NODE } from "../../host/runtime.ts";

/** No package has such a condition, so to Node it means nothing. It marks the flag after it as ours. */
const MARK = "--conditions=testenv-jest-worker";

export function isJestWorkerProgram(): boolean {
  return packageOf(realProcess().argv[1] ?? "") === "jest-worker";
}

/** Whether this process has the setup only because it took its flags from Jest's main process. */
export function hasWorkerFlags(): boolean {
  return IS_NODE && realProcess().execArgv.includes(MARK);
}

/**
 * Patches `process.execArgv` in Jest's main process, which Jest hands on to its workers. It can go once a config can
 * run a module as each worker starts
 * (https://github.com/jestjs/jest/blob/main/packages/jest-worker/src/workers/ChildProcessWorker.ts).
 */
export function patchWorkerFlags(setupPath: string): void {
  if (IS_NODE && !hasWorkerFlags()) realProcess().execArgv.push(MARK, `--require=${setupPath}`);
}
