import type { TestContext } from "node:test";
import { builtin } from "../../host/builtin.ts";
import type { LeakGuard, TestWatch } from "../../watch/leaks/test_guard.ts";
import type { Session } from "../adapter.ts";
import { type TestResource, watchCalls } from "./events.ts";
import { checkOnceLoaded, type TestFiles } from "./file_check.ts";
import { followModuleCode } from "./module_code.ts";

interface WatchedTest {
  readonly watch: TestWatch;
  /** A hook of the user's has run since its body. */
  hasCleanUp: boolean;
  /** What was declared while it ran. */
  readonly declared: TestResource[];
}

function isTopLevelTest({ nesting, hookType }: TestResource): boolean {
  return nesting === 0 && hookType === undefined;
}

function guardTests(leakGuard: LeakGuard): void {
  const { beforeEach, afterEach } = builtin("node:test");
  /** By their contexts. A subtest comes after its parent. */
  const running = new Map<object, WatchedTest>();
  const innermost = (): WatchedTest | undefined => [...running.values()].at(-1);

  function end(context: object): Error | undefined {
    const test = running.get(context);
    running.delete(context);
    // The file was still loading, and may have waited for work that it began before its code was followed.
    if (test?.declared.some(isTopLevelTest)) test.watch.drop();

    return test?.watch.end({
      removeEnvMocks: () => (context as TestContext).mock.restoreAll(),
      mayHaveCleanedUp: test.hasCleanUp,
    });
  }

  beforeEach((context) => {
    const watch = leakGuard.begin({ name: (context as TestContext).fullName, showsBodyStart: true });
    running.set(context, { watch, hasCleanUp: false, declared: [] });
    // A test that skips itself or is cancelled gets no afterEach.
    context.signal.addEventListener("abort", () => end(context));
  });

  function failIfLeaked(context: object): void {
    const error = end(context);
    if (error) throw error;
  }
  // This afterEach can come before the user's, but what it adds to `after` comes last of all.
  function addLastHook(context: object): void {
    (context as TestContext).after(failIfLeaked);
  }
  afterEach(addLastHook);

  let endExcuse: (() => void) | undefined;
  followModuleCode((isModulesTurn) => {
    endExcuse?.();
    endExcuse = isModulesTurn && running.size > 0 ? leakGuard.excuseInDoubt() : undefined;
  });

  watchCalls({
    onDeclared: (resource) => running.forEach((test) => test.declared.push(resource)),
    onBody: () => innermost()?.watch.bodyBegan(),
    onHook(type, fn) {
      const test = innermost();
      if (!test || (type !== "afterEach" && type !== "after")) return;
      test.watch.bodyEnded();
      if (fn !== addLastHook && fn !== failIfLeaked) test.hasCleanUp = true;
    },
  });
}

export function addHooks(session: Session, files: TestFiles): void {
  if (session.checkFile) checkOnceLoaded(session, session.checkFile, files);
  if (session.leakGuard) guardTests(session.leakGuard);
}
