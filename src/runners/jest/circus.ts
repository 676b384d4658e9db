// This patches the state of jest-circus, which has no hooks that come first and last. Its events go only to a test
// environment, which a file's docblock can replace. Jest 29 and 30 both keep that state on the sandbox's global object,
// and assign to it as the run goes on.
import { onSet } from "../../base/on_set.ts";
import type { LeakGuard, TestWatch } from "../../watch/leak_guard.ts";
import type { Session } from "../adapter.ts";

interface Hook {
  readonly type: string;
  readonly fn: () => void;
}

interface Test {
  readonly type: "test";
  readonly concurrent?: boolean;
  readonly errors: unknown[];
  readonly fn: unknown;
  readonly parent: Block;
  readonly status?: string | null;
}

interface Block {
  readonly type: "describeBlock";
  readonly children: (Block | Test)[];
  readonly hooks: Hook[];
}

interface State {
  readonly rootDescribeBlock: Block;
  hasStarted: boolean;
  currentlyRunningTest: Test | null;
}

function findState(): State | undefined {
  const key = Object.getOwnPropertySymbols(globalThis).find(({ description }) => description === "JEST_STATE_SYMBOL");
  const state = key && (globalThis as Record<symbol, State | undefined>)[key];
  return state?.rootDescribeBlock && "hasStarted" in state && "currentlyRunningTest" in state ? state : undefined;
}

function testsIn(block: Block): Test[] {
  return block.children.flatMap((child) => child.type === "test" ? [child] : testsIn(child));
}

function hookFor(parent: Block, type: string, fn: () => void): Hook {
  return { type, fn, parent, asyncError: new Error(), seenDone: false } as Hook;
}

function guardTests(state: State, guard: LeakGuard): void {
  const root = state.rootDescribeBlock, tests = testsIn(root);
  // Jest's own hook, which restores mocks if its config says so, but only as the next test starts.
  const restoreMocks = root.hooks.find(({ type, fn }) => type === "beforeEach" && `${fn}`.includes("restoreAllMocks"))
    ?.fn;
  // Jest 29 starts them all before the first test, and gives each another function as it does.
  const concurrent = new Map(tests.filter((test) => test.concurrent).map((test) => [test, test.fn]));
  const isShared = (): boolean => [...concurrent].some(([test, fn]) => test.fn !== fn && !test.status);
  const reported = new Set<Test>();
  const isNewlyDone = (test: Test): boolean => test.status === "done" && reported.size < reported.add(test).size;
  let running: { test: Test; watch: TestWatch } | undefined;

  for (const block of new Set(tests.map(({ parent }) => parent))) {
    block.hooks.unshift(hookFor(block, "afterEach", () => {
      if (running?.test.parent === block) running.watch.bodyEnded();
    }));
  }
  onSet(state, "currentlyRunningTest", (test) => {
    // This is before any reporter hears of the end.
    const error = running?.test.status === "done" ? running.watch.end(restoreMocks) : running?.watch.drop();
    if (error) running!.test.errors.push(error);
    if (!test && tests.length > 1 && [...concurrent.keys()].some(isNewlyDone)) guard.standDown();
    running = test && !test.concurrent && !isShared() ? { test, watch: guard.begin() } : undefined;
  });
}

export function attachToCircus({ leakGuard, checkFile, warnOfLoss }: Session): void {
  if (!leakGuard && !checkFile) return;
  const state = findState();
  if (!state) return warnOfLoss(leakGuard ? "leakGuard" : "checkFile", "Jest, or its testRunner,");
  onSet(state, "hasStarted", () => {
    // What this throws fails the file before any hook.
    checkFile?.();
    if (leakGuard) guardTests(state, leakGuard);
  });
}
