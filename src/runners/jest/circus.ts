// This patches the state of jest-circus, which has no hooks that come first and last. Its events go only to a test
// environment, which a file's docblock can replace. Jest 29 and 30 both keep that state on the sandbox's global object,
// and assign to it as the run goes on.
import { onSet } from "../../base/on_set.ts";
import type { LeakGuard, TestWatch } from "../../watch/leaks/test_guard.ts";
import type { Session } from "../adapter.ts";
import { EnvMocks } from "./env_mocks.ts";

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
  readonly parent?: Block;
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

function hasAfterEach(block: Block | undefined, ours: ReadonlySet<Hook>): boolean {
  if (!block) return false;
  return block.hooks.some((hook) => hook.type === "afterEach" && !ours.has(hook)) || hasAfterEach(block.parent, ours);
}

/** Jest's own hook, which restores mocks if its config says so, but only as the next test starts. */
function findRestoreMocks({ hooks }: Block): Hook | undefined {
  return hooks.find(({ type, fn }) => type === "beforeEach" && String(fn).includes("restoreAllMocks"));
}

/** Follows the tests that run at the same time. */
function followConcurrent(tests: Test[]): { isAnyRunning(): boolean; hasAnotherEnded(): boolean } {
  // Jest 29 starts them all before the first test, and gives each another function as it does.
  const functions = new Map(tests.filter((test) => test.concurrent).map((test) => [test, test.fn]));
  let ended = 0;
  return {
    isAnyRunning: () => [...functions].some(([test, fn]) => test.fn !== fn && !test.status),
    hasAnotherEnded() {
      const before = ended;
      ended = [...functions.keys()].filter((test) => test.status === "done").length;
      return ended > before;
    },
  };
}

function guardTests(state: State, guard: LeakGuard): void {
  const root = state.rootDescribeBlock;
  const tests = testsIn(root);
  const restoreMocks = findRestoreMocks(root);
  const envMocks = restoreMocks && new EnvMocks(restoreMocks.fn);
  const concurrent = followConcurrent(tests);
  const ours = new Set<Hook>();
  let running: { test: Test; watch: TestWatch } | undefined;

  // The last beforeEach and the first afterEach of a test's own block are next to its body.
  for (const block of new Set(tests.map(({ parent }) => parent))) {
    const watch = (): TestWatch | undefined => running?.test.parent === block ? running.watch : undefined;
    const afterBody = hookFor(block, "afterEach", () => watch()?.bodyEnded());
    ours.add(afterBody);
    block.hooks.unshift(afterBody);
    block.hooks.push(hookFor(block, "beforeEach", () => watch()?.bodyBegan()));
  }

  function beginTest(): void {
    envMocks?.afterJestsHook();
    const test = state.currentlyRunningTest;
    if (!test || test.concurrent || concurrent.isAnyRunning()) return;
    running = { test, watch: guard.begin({ showsBodyStart: true }) };
  }

  // It comes after Jest's own hook, or the guard would bring back the mocks which that removes.
  const afterJestsOwn = restoreMocks ? root.hooks.indexOf(restoreMocks) + 1 : 0;
  root.hooks.splice(afterJestsOwn, 0, hookFor(root, "beforeEach", beginTest));
  if (envMocks) root.hooks.splice(afterJestsOwn - 1, 0, hookFor(root, "beforeEach", () => envMocks.beforeJestsHook()));

  /** This is before any reporter hears of the end. */
  function endTest(test: Test, watch: TestWatch): void {
    if (test.status !== "done") return watch.drop();
    const error = watch.end({
      removeEnvMocks: (isProcessReplaced) => envMocks?.restore(isProcessReplaced),
      removeAllMocks: restoreMocks?.fn,
      mayHaveCleanedUp: hasAfterEach(test.parent, ours),
    });
    if (error) test.errors.push(error);
  }

  onSet(state, "currentlyRunningTest", (test) => {
    if (running) endTest(running.test, running.watch);
    running = undefined;
    if (!test && tests.length > 1 && concurrent.hasAnotherEnded()) guard.standDown();
  });
}

export function attachToCircus({ leakGuard, checkFile, afterFile, warnOfLoss }: Session): void {
  if (!leakGuard && !checkFile && !afterFile) return;
  const state = findState();
  if (!state) {
    if (leakGuard || checkFile) warnOfLoss(leakGuard ? "leakGuard" : "checkFile", "Jest, or its testRunner,");
    return;
  }
  onSet(state, "hasStarted", () => {
    const root = state.rootDescribeBlock;
    // What this throws fails the file before any hook.
    checkFile?.();
    if (leakGuard) guardTests(state, leakGuard);
    if (afterFile) root.hooks.push(hookFor(root, "afterAll", afterFile));
  });
}
