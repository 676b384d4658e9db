// An import of "vitest" would need a setup module for Vitest alone, and the package to find Vitest. So this goes by
// what Vitest leaves on the global object.
import { onSet } from "../../base/on_set.ts";
import { sharedState } from "../../base/shared_state.ts";
import { failOn, type LeakGuard, type TestWatch } from "../../watch/leak_guard.ts";
import type { Session } from "../runner.ts";

interface Task {
  readonly mode?: string;
  result?: { state: string; errors?: object[] };
}

type Hook = (context: { task: Task; onTestFinished(listener: () => void): void }) => void;
type Fixture = (context: object, use: (value: unknown) => unknown) => unknown;

interface Extendable {
  extend?(...args: unknown[]): Extendable;
}

export interface WorkerState {
  readonly filepath?: string;
  /** The file, suite or test that is about to run. */
  current?: Task;
  readonly providedContext?: { readonly testenv?: Handover };
  readonly config: {
    readonly root: string;
    readonly env?: Record<string, unknown>;
    readonly unstubEnvs?: boolean;
    readonly unstubGlobals?: boolean;
    readonly restoreMocks?: boolean;
  };
}

/** What the plugin knows and a worker cannot. */
export interface Handover {
  /** The names in `test.env`. */
  readonly own: string[];
  /** The shell's values for the variables that Vitest writes over. */
  readonly hidden: Record<string, string | undefined>;
  readonly envDir?: string;
}

interface Api {
  readonly test: Extendable;
  beforeEach(hook: Hook): void;
  readonly TestRunner?: { getCurrentSuite?(): { on(name: "beforeEach", hook: Hook): void } };
  readonly vi: Record<"unstubAllEnvs" | "unstubAllGlobals" | "restoreAllMocks", () => void>;
}

export const vitestGlobals = globalThis as { __vitest_worker__?: WorkerState; __vitest_index__?: Api };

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
      failOn(watch.end(cleanUp));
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

export function attachToVitest({ guard, checkFile, folders, warnOfLoss }: Session, worker: WorkerState): void {
  const api = vitestGlobals.__vitest_index__, file = worker.current;
  if (guard && !api?.beforeEach) warnOfLoss("guard", "Vitest");
  if (checkFile && !file) warnOfLoss("checkFile", "Vitest");
  const betweenTasks = guard && api?.beforeEach ? guardTests(guard, worker, api) : undefined;
  if (!file || !(checkFile || guard || folders)) return;

  let isChecked = false;
  onSet(worker, "current", (task) => {
    // Vitest ends a worker with no exit event.
    if (!task) return folders?.release();
    if ("filepath" in task && task !== file) return;
    if (isChecked) return betweenTasks?.();
    isChecked = true;
    try {
      checkFile?.();
    } catch (error) {
      // As for a file that failed to load, so that not even an afterAll runs.
      const { name, message, stack } = error as Error;
      file.result = { state: "fail", errors: [{ name, message, stack }] };
    }
  });
}
