import type { TestContext } from "node:test";
import { builtin } from "../../host/builtin.ts";
import type { Events, OtherCode, Test } from "../../lifecycle/events.ts";
import { followModuleCode } from "./module_code.ts";
import { type TestResource, watchCalls } from "./resources.ts";

interface RunningTest extends Test {
  /** A hook of the user's has run since its body. */
  hasCleanUp: boolean;
  /** What was declared while it ran. */
  readonly declared: TestResource[];
}

function isTopLevelTest({ nesting, hookType }: TestResource): boolean {
  return nesting === 0 && hookType === undefined;
}

export function reportTests(events: Events): void {
  const { beforeEach, afterEach } = builtin("node:test");
  /** By their contexts. A subtest comes after its parent. */
  const running = new Map<object, RunningTest>();
  const innermost = (): RunningTest | undefined => [...running.values()].at(-1);

  function end(context: TestContext): Error | undefined {
    const test = running.get(context);
    if (!test) return undefined;
    running.delete(context);
    // The file was still loading, and may have waited for work that it began before its code was followed.
    if (test.declared.some(isTopLevelTest)) events.testDropped?.(test);
    const removeEnvMocks = (): void => context.mock.restoreAll();
    return events.testEnded?.(test, { removeEnvMocks, mayHaveCleanedUp: test.hasCleanUp });
  }

  function start(context: TestContext): void {
    const test = {
      name: context.fullName,
      parent: [...running.values()].findLast(({ name }) => context.fullName?.startsWith(`${name} > `)),
      file: (context as { filePath?: string }).filePath,
      showsBodyStart: true,
      hasCleanUp: false,
      declared: [],
    };
    running.set(context, test);
    events.testStarts?.(test);
    // A test that skips itself or is cancelled gets no afterEach.
    context.signal.addEventListener("abort", () => end(context));
  }

  function endOrFail(context: object): void {
    const error = end(context as TestContext);
    if (error) throw error;
  }

  // This afterEach can come before the user's, but what it adds to `after` comes last of all.
  function addLastHook(context: object): void {
    (context as TestContext).after(endOrFail);
  }

  beforeEach((context) => start(context as TestContext));
  afterEach(addLastHook);

  // A timer of the file's can also call a listener that the test has added.
  const restOfFile: OtherCode = { owner: "unknown" };
  followModuleCode((isModulesTurn) => {
    if (isModulesTurn) events.otherCodeStarts?.(restOfFile);
    else events.otherCodeEnded?.(restOfFile);
  });

  watchCalls({
    onDeclared: (resource) => running.forEach((test) => test.declared.push(resource)),
    onBody({ skipped }) {
      const test = innermost();
      // A skipped subtest has had no beforeEach, so the innermost test is its parent.
      if (test && !skipped) events.bodyStarts?.(test);
    },
    onHook(type, fn) {
      const test = innermost();
      if (!test || (type !== "afterEach" && type !== "after")) return;
      events.bodyEnded?.(test);
      if (fn !== addLastHook && fn !== endOrFail) test.hasCleanUp = true;
    },
  });
}
