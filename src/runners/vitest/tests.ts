import { builtin } from "../../host/builtin.ts";
import type { Events, Test } from "../../lifecycle/events.ts";
import { reportSharedFixtures } from "./fixtures.ts";
import { mockRemovers } from "./mocks.ts";
import { afterBeforeEachHooks, afterBody, afterFixtures, failIf } from "./result.ts";
import { type Api, type AroundHook, type Hook, type Task, vitestGlobals, type WorkerState } from "./worker.ts";

/** Vitest tells a worker no version, so this is that of the package which the test file would import. */
function isBeforeVersion3({ filepath, config }: WorkerState): boolean {
  try {
    const { version } = builtin("node:module").createRequire(filepath ?? `${config.root}/`)("vitest/package.json");
    return parseInt(version, 10) < 3;
  } catch {
    return false;
  }
}

function countAroundHooks(api: Api, suite: Task | undefined): number {
  if (!suite) return 0;
  const own = api.TestRunner?.getSuiteHooks?.(suite).aroundEach?.length ?? 0;
  const parent = "filepath" in suite ? undefined : suite.suite ?? suite.file;
  return own + countAroundHooks(api, parent);
}

/** One aroundEach is ours. */
function hasOwnAroundHook(api: Api, task: Task): boolean {
  return countAroundHooks(api, task.suite ?? task.file) > 1;
}

function addHooks(events: Events, { config }: WorkerState, api: Api): void {
  const running = new WeakMap<Task, Test>();
  const { removeEnvMocks, removeAllMocks } = mockRemovers(config, api);

  function start(task: Task): Test {
    const test = { name: task.name, showsBodyStart: true };
    running.set(task, test);
    events.testStarts?.(test);
    return test;
  }

  function end(task: Task, test: Test): Error | undefined {
    const mayHaveCleanedUp = hasOwnAroundHook(api, task) || task.result?.hooks?.afterEach !== undefined;
    return events.testEnded?.(test, { removeEnvMocks, removeAllMocks, mayHaveCleanedUp });
  }

  function endOrFail(task: Task, test: Test): void {
    const error = end(task, test);
    if (error) throw error;
  }

  /** Ends a test whose fixtures an `aroundEach` has started. Vitest tears those down only after ours has ended. */
  let endAfterFixtures: (() => void) | undefined;

  const aroundEach: AroundHook = async (runTest, { task }) => {
    // The last test has been repeated or skipped.
    endAfterFixtures?.();
    // Vitest is about to do this. It would look like the test's doing, and the mocks would be brought back.
    removeAllMocks();
    const test = start(task);
    await runTest();
    if (!hasOwnAroundHook(api, task)) return endOrFail(task, test);
    endAfterFixtures = () => failIf(end(task, test), task);
    afterFixtures(task, endAfterFixtures);
  };

  // The public hooks start automatic fixtures first, so what those leave would be missed.
  const suite = api.TestRunner?.getCurrentSuite?.();
  const isAround = suite !== undefined && api.aroundEach !== undefined;
  // Vitest reads this parameter to find fixtures, so it must be destructured.
  const beforeEach: Hook = ({ task, onTestFinished }) => {
    const test = isAround ? running.get(task)! : start(task);
    if (!isAround) onTestFinished(() => endOrFail(task, test));
    afterBeforeEachHooks(task, () => events.bodyStarts?.(test));
    afterBody(task, () => events.bodyEnded?.(test));
  };
  if (isAround) suite.on("aroundEach", aroundEach);
  if (suite) suite.on("beforeEach", beforeEach);
  else api.beforeEach(beforeEach);
}

export function reportTests(events: Events, worker: WorkerState): void {
  if (!events.testStarts && !events.cannotShow) return;
  const api = vitestGlobals.__vitest_index__;
  if (!api?.beforeEach) return events.cannotShow?.("tests", "testenv does not support this version of Vitest.");
  if (!api.aroundEach && isBeforeVersion3(worker)) return events.cannotShow?.("tests", "it needs Vitest 3 or later.");
  if (!events.testStarts) return;
  reportSharedFixtures(events, api.test);
  addHooks(events, worker, api);
}
