import { onSet } from "../../base/on_set.ts";
import type { FileGuard } from "../../watch/leaks/file_guard.ts";
import type { LeakGuard, TestWatch } from "../../watch/leaks/test_guard.ts";
import type { Session } from "../adapter.ts";
import { showPath } from "../show_path.ts";
import { excuseFixtures } from "./fixtures.ts";
import { afterBeforeEachHooks, afterBody } from "./result.ts";
import type { Api, AroundHook, Hook, Task, WorkerState } from "./worker.ts";

function countAroundHooks(api: Api, suite: Task | undefined): number {
  if (!suite) return 0;
  const own = api.TestRunner?.getSuiteHooks?.(suite).aroundEach?.length ?? 0;
  const parent = "filepath" in suite ? undefined : suite.suite ?? suite.file;
  return own + countAroundHooks(api, parent);
}

/** It gives the function to call between tasks. */
export function guardTests(guard: LeakGuard, { config }: WorkerState, api: Api): () => void {
  const watches = new Map<Task, TestWatch>();
  excuseFixtures(guard, api.test);

  function unstubEnvs(): void {
    if (config.unstubEnvs) api.vi.unstubAllEnvs();
  }

  /** Vitest does this as a test starts. */
  function removeAllStubs(): void {
    if (config.restoreMocks) api.vi.restoreAllMocks();
    if (config.unstubGlobals) api.vi.unstubAllGlobals();
    unstubEnvs();
  }

  function restoreGetter(object: object, key: string): void {
    const getter = Object.getOwnPropertyDescriptor(object, key)?.get;
    if (api.vi.isMockFunction(getter)) getter.mockRestore();
  }

  function removeEnvStubs(isProcessReplaced: boolean): void {
    if (isProcessReplaced) return removeAllStubs();
    if (config.restoreMocks) {
      restoreGetter(globalThis.process, "env");
      const env = globalThis.process.env ?? {};
      for (const name of Object.keys(env)) restoreGetter(env, name);
    }
    unstubEnvs();
  }

  function begin(task: Task): void {
    watches.set(task, guard.begin({ showsBodyStart: true }));
  }

  function end(task: Task): Error | undefined {
    const watch = watches.get(task);
    watches.delete(task);
    // One aroundEach is ours.
    const hasOwnHook = task.result?.hooks?.afterEach !== undefined ||
      countAroundHooks(api, task.suite ?? task.file) > 1;
    return watch?.end({ removeEnvMocks: removeEnvStubs, removeAllMocks: removeAllStubs, mayHaveCleanedUp: hasOwnHook });
  }

  function failIfLeaked(task: Task): void {
    const error = end(task);
    if (error) throw error;
  }

  const aroundEach: AroundHook = async (runTest, { task }) => {
    // Vitest is about to do this, and the guard would take it for the test's doing and bring the stubs back.
    removeAllStubs();
    begin(task);
    await runTest();
    failIfLeaked(task);
  };

  // The public hooks start automatic fixtures first, so the guard would miss what those leave.
  const suite = api.TestRunner?.getCurrentSuite?.();
  const isAround = suite !== undefined && api.aroundEach !== undefined;
  // Vitest reads this parameter to find fixtures, so it must be destructured.
  const beforeEach: Hook = ({ task, onTestFinished }) => {
    if (!isAround) {
      begin(task);
      onTestFinished(() => failIfLeaked(task));
    }
    const watch = watches.get(task)!;
    afterBeforeEachHooks(task, watch.bodyBegan);
    afterBody(task, watch.bodyEnded);
  };
  if (isAround) suite.on("aroundEach", aroundEach);
  if (suite) suite.on("beforeEach", beforeEach);
  else api.beforeEach(beforeEach);

  return () => {
    // In Vitest 2, a test that skips itself never finishes.
    for (const task of watches.keys()) {
      if (task.mode === "skip") end(task);
    }
  };
}

export function sharesWorker({ config }: WorkerState): boolean {
  return (config.poolOptions?.[config.pool ?? ""]?.isolate ?? config.isolate) === false;
}

/** It gives the function to call once the file is over. */
export function guardFile({ host, context }: Session, fileGuard: FileGuard, file: Task): () => void {
  // What the user's setup files set is no test file's doing.
  onSet(file, "setupDuration", () => fileGuard.startHere());
  return () => {
    const error = fileGuard.endFile(showPath(host, context.testFile));
    // The file has been reported by now, so this fails the run.
    if (error) Promise.reject(error);
  };
}
