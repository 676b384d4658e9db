// This patches the state of jest-circus, which has no hooks that come first and last. Its events go only to a test
// environment or a `testRunner`, and plain `setupFiles` can give Jest neither. Jest 29 and 30 both keep that state on the
// sandbox's global object, and assign to it as the run goes on
// (https://github.com/jestjs/jest/blob/main/packages/jest-circus/src/eventHandler.ts). Once Jest 29 is no longer
// supported, `addEventHandler` of jest-circus can take the place of the patch.
import { onSet } from "../../base/on_set.ts";
import type { Events, Test as ReportedTest } from "../../lifecycle/events.ts";
import { reportUnsupported, type Session } from "../adapter.ts";
import { EnvMocks } from "./env_mocks.ts";

interface Hook {
  readonly type: string;
  readonly fn: () => void;
}

interface Test {
  readonly type: "test";
  readonly name: string;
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

/** Jest 29 starts all concurrent tests before the first test, and gives each another function as it does. */
function concurrencyCheck(tests: Test[]): () => boolean {
  const functions = new Map(tests.filter((test) => test.concurrent).map((test) => [test, test.fn]));
  return () => [...functions].some(([test, fn]) => test.fn !== fn && !test.status);
}

function reportTests(state: State, events: Events): void {
  const root = state.rootDescribeBlock;
  const tests = testsIn(root);
  // Jest adds this before any of the user's. It restores mocks if the config says so, but only as the next test starts.
  const jestsOwn = root.hooks.find(({ type }) => type === "beforeEach");
  const envMocks = jestsOwn && new EnvMocks(jestsOwn.fn);
  const isAnyConcurrentRunning = concurrencyCheck(tests);
  const ours = new Set<Hook>();
  const running = new Map<Test, ReportedTest>();

  function reportIn(block: Block, event: "bodyStarts" | "bodyEnded"): void {
    const test = state.currentlyRunningTest;
    const reported = test?.parent === block && running.get(test);
    if (reported) events[event]?.(reported);
  }

  // The last beforeEach and the first afterEach of a test's own block are next to its body.
  for (const block of new Set(tests.map(({ parent }) => parent))) {
    const afterBody = hookFor(block, "afterEach", () => reportIn(block, "bodyEnded"));
    ours.add(afterBody);
    block.hooks.unshift(afterBody);
    block.hooks.push(hookFor(block, "beforeEach", () => reportIn(block, "bodyStarts")));
  }

  function startTest(test: Test | null): void {
    if (!test || running.has(test)) return;
    const isShared = test.concurrent || isAnyConcurrentRunning();
    const reported = { name: test.name, showsBodyStart: true, isShared: () => isShared };
    running.set(test, reported);
    events.testStarts?.(reported);
  }

  function afterJestsOwn(): void {
    envMocks?.afterJestsHook();
    startTest(state.currentlyRunningTest);
  }

  // A test starts after Jest's own hook, or the mocks which that removes would be brought back.
  const at = jestsOwn ? root.hooks.indexOf(jestsOwn) : -1;
  root.hooks.splice(at + 1, 0, hookFor(root, "beforeEach", afterJestsOwn));
  if (envMocks) root.hooks.splice(at, 0, hookFor(root, "beforeEach", () => envMocks.beforeJestsHook()));

  /** This is before any reporter hears of the end. */
  function endTest(test: Test, reported: ReportedTest): void {
    running.delete(test);
    if (test.status !== "done") return events.testDropped?.(reported);
    const error = events.testEnded?.(reported, {
      removeEnvMocks: (isProcessReplaced) => envMocks?.restore(isProcessReplaced),
      removeAllMocks: jestsOwn?.fn,
      mayHaveCleanedUp: hasAfterEach(test.parent, ours),
    });
    if (error) test.errors.push(error);
  }

  onSet(state, "currentlyRunningTest", (next) => {
    for (const [test, reported] of running) {
      if (test.status || !test.concurrent) endTest(test, reported);
    }
    // A concurrent test has no `beforeEach`.
    if (next?.concurrent) startTest(next);
  });
}

export function attachToCircus({ events, context }: Session): void {
  const { testStarts, fileLoaded, fileEnded } = events;
  if (!testStarts && !fileLoaded && !fileEnded) return;
  const state = findState();
  if (!state) return reportUnsupported(events, "Jest, or its testRunner");
  onSet(state, "hasStarted", () => {
    const root = state.rootDescribeBlock;
    // What this throws fails the file before any hook.
    fileLoaded?.();
    if (testStarts) reportTests(state, events);
    if (!fileEnded) return;
    root.hooks.push(hookFor(root, "afterAll", () => void fileEnded({ path: context.testFile, sharedWith: "none" })));
  });
}
