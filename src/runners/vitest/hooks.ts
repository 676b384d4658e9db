import { onSet } from "../../base/on_set.ts";
import type { Session } from "../adapter.ts";
import { guardFile, guardTests, sharesWorker } from "./leaks.ts";
import { type Task, vitestGlobals, type WorkerState } from "./worker.ts";

/** As for a file that failed to load, so that not even an afterAll runs. */
function failFile(file: Task, error: unknown): void {
  const { name, message, stack } = error as Error;
  file.result = { state: "fail", errors: [{ name, message, stack }] };
}

/**
 * Patches the worker's `current`, to which Vitest assigns each file, suite and test as it is about to run. No hook will
 * do: after a `beforeAll` that throws, the file's `afterAll` hooks still run, and a worker ends with no exit event.
 */
export function attachToVitest(session: Session, worker: WorkerState): void {
  const { leakGuard, checkFile, afterFile, tempDirs, warnOfLoss } = session;
  const fileGuard = sharesWorker(worker) ? session.fileGuard : undefined;
  const api = vitestGlobals.__vitest_index__;
  const file = worker.current;
  if ((leakGuard && !api?.beforeEach) || (fileGuard && !file)) warnOfLoss("leakGuard", "Vitest");
  if (checkFile && !file) warnOfLoss("checkFile", "Vitest");
  const betweenTasks = leakGuard && api?.beforeEach ? guardTests(leakGuard, worker, api) : undefined;
  if (!file || !(checkFile || leakGuard || fileGuard || afterFile || tempDirs)) return;
  const endFile = fileGuard && guardFile(session, fileGuard, file);

  let isChecked = false;
  onSet(worker, "current", (task) => {
    if (!task) {
      endFile?.();
      afterFile?.();
      tempDirs?.release();
      return;
    }
    const isAnotherFile = "filepath" in task && task !== file;
    if (isAnotherFile) return;
    if (isChecked) return betweenTasks?.();
    isChecked = true;
    try {
      checkFile?.();
    } catch (error) {
      failFile(file, error);
    }
  });
}
