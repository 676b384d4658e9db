import { onSet } from "../../base/on_set.ts";
import { reportUnsupported, type Session } from "../adapter.ts";
import { failIf } from "./result.ts";
import { reportTests } from "./tests.ts";
import { sharesWorker, type Task, type WorkerState } from "./worker.ts";

/**
 * Patches the worker's `current`, to which Vitest assigns each file, suite and test as it is about to run
 * (https://github.com/vitest-dev/vitest/blob/main/packages/vitest/src/runtime/runners/test.ts). No hook will do: after a
 * `beforeAll` that throws, the file's `afterAll` hooks still run, and a worker ends with no exit event. The option `runner`
 * has one place, which plain `setupFiles` cannot fill. It can go once a setup file can listen to the runner.
 */
function patchCurrentTask({ events, context }: Session, worker: WorkerState, file: Task): void {
  let isOver = false;
  function endFile(): void {
    // Without isolation, the patch stays until another file's setup needs one.
    if (isOver) return;
    isOver = true;
    const sharedWith = sharesWorker(worker) ? "later files" : "none";
    const error = events.fileEnded?.({ path: context.testFile, sharedWith });
    // The file has been reported by now, so this fails the run.
    if (error) Promise.reject(error);
    // The next file has a setup of its own.
    events.lastFileEnded?.();
  }

  let isLoaded = false;
  if (events.setupFilesEnded) onSet(file, "setupDuration", () => events.setupFilesEnded?.());
  onSet(worker, "current", (task) => {
    if (!task) return endFile();
    const isAnotherFile = "filepath" in task && task !== file;
    if (isAnotherFile || isLoaded) return;
    isLoaded = true;
    try {
      events.fileLoaded?.();
    } catch (error) {
      // As for a file that failed to load, so that not even an afterAll runs.
      failIf(error as Error, file);
    }
  });
}

export function attachToVitest(session: Session, worker: WorkerState): void {
  const { events } = session;
  // A benchmark has no tests, and no hooks.
  if (worker.config.mode === "benchmark") return;
  if (!worker.current) return reportUnsupported(events, "Vitest");
  reportTests(events, worker);
  if (events.fileLoaded || events.fileEnded || events.lastFileEnded) patchCurrentTask(session, worker, worker.current);
}
