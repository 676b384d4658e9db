import { onSet } from "../../base/on_set.ts";
import { sharedState } from "../../base/shared_state.ts";
import type { LeakGuard, TestWatch } from "../../watch/leak_guard.ts";
import type { Session } from "../adapter.ts";
import {
  type Api,
  type Extendable,
  type Fixture,
  type Hook,
  type Task,
  vitestGlobals,
  type WorkerState,
} from "./worker.ts";

/** With isolate: false, the next file has the same `test`, and another guard. */
const current = (): { guard?: LeakGuard } => sharedState("vitest", () => ({}));

/** A fixture for a file or a worker starts inside the first test that uses it, and is not that test's doing. */
function excused(fixture: unknown, options: unknown, callsUse: boolean): unknown {
  const scope = (options as { scope?: string } | undefined)?.scope;
  if (typeof fixture !== "function" || (scope !== "file" && scope !== "worker")) return fixture;
  const wrapped: Fixture = async (context, use) => {
    const done = current().guard?.excuse();
    try {
      return await fixture(context, callsUse ? (value: unknown) => (done?.(), use(value)) : use);
    } finally {
      done?.();
    }
  };
  // Vitest reads a fixture's source to find those that it depends on.
  return Object.assign(wrapped, { toString: () => fixture.toString() });
}

/** Patches `test.extend`. Vitest has no event for the start of a fixture. */
function excuseFixtures(test: Extendable): Extendable {
  const { extend } = test;
  if (!extend) return test;
  test.extend = function (first, ...rest) {
    if (typeof first === "string") {
      return excuseFixtures(extend.call(this, first, ...rest.map((each) => excused(each, rest[0], false))));
    }
    const fixtures = Object.entries(first as object).map(([name, value]) =>
      Array.isArray(value) && value.length === 2 ? [name, [excused(value[0], value[1], true), value[1]]] : [name, value]
    );
    return excuseFixtures(extend.call(this, Object.fromEntries(fixtures), ...rest));
  };
  return test;
}

/** Gives what to call between tasks. */
function guardTests(guard: LeakGuard, { config }: WorkerState, api: Api): () => void {
  const watches = new Map<Task, TestWatch>();
  if (!current().guard) excuseFixtures(api.test);
  current().guard = guard;

  // Vitest would do this only as the next test starts.
  function cleanUp(): void {
    if (config.restoreMocks) api.vi.restoreAllMocks();
    if (config.unstubGlobals) api.vi.unstubAllGlobals();
    if (config.unstubEnvs) api.vi.unstubAllEnvs();
  }
  // Vitest reads this parameter to find fixtures, so it must be destructured.
  const hook: Hook = ({ task, onTestFinished }) => {
    const watch = guard.begin();
    watches.set(task, watch);
    if (task.result) onSet(task.result, "state", watch.bodyEnded);
    onTestFinished(() => {
      watches.delete(task);
      const error = watch.end(cleanUp);
      if (error) throw error;
    });
  };
  // The public beforeEach starts automatic fixtures first, so the guard would miss what they leave.
  const suite = api.TestRunner?.getCurrentSuite?.();
  if (suite) suite.on("beforeEach", hook);
  else api.beforeEach(hook);

  return () => {
    // In Vitest 2, a test that skips itself never finishes.
    watches.forEach((watch, task) => task.mode === "skip" && watches.delete(task) && watch.end(cleanUp));
    guard.mark();
  };
}

/** As for a file that failed to load, so that not even an afterAll runs. */
function failFile(file: Task, error: unknown): void {
  const { name, message, stack } = error as Error;
  file.result = { state: "fail", errors: [{ name, message, stack }] };
}

/**
 * Patches the worker's `current`, to which Vitest assigns each file, suite and test as it is about to run. No hook will
 * do: after a `beforeAll` that throws, the file's `afterAll` hooks still run, and a worker ends with no exit event.
 */
export function attachToVitest({ leakGuard, checkFile, tempDirs, warnOfLoss }: Session, worker: WorkerState): void {
  const api = vitestGlobals.__vitest_index__;
  const file = worker.current;
  if (leakGuard && !api?.beforeEach) warnOfLoss("leakGuard", "Vitest");
  if (checkFile && !file) warnOfLoss("checkFile", "Vitest");
  const betweenTasks = leakGuard && api?.beforeEach ? guardTests(leakGuard, worker, api) : undefined;
  if (!file || !(checkFile || leakGuard || tempDirs)) return;

  let isChecked = false;
  onSet(worker, "current", (task) => {
    if (!task) return tempDirs?.release();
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
