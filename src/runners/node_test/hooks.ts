import type { TestContext } from "node:test";
import { builtin } from "../../host/builtin.ts";
import { namesThatDiffer, type Snapshot } from "../../host/snapshot.ts";
import type { LeakGuard, TestWatch } from "../../watch/leaks/test_guard.ts";
import type { Session } from "../adapter.ts";
import { watchCalls } from "./events.ts";

interface WatchedTest {
  readonly watch: TestWatch;
  /** A hook of the user's has run since its body. */
  hasCleanUp: boolean;
}

function guardTests(leakGuard: LeakGuard): void {
  const { beforeEach, afterEach } = builtin("node:test");
  /** By their contexts. A subtest comes after its parent. */
  const running = new Map<object, WatchedTest>();
  const innermost = (): WatchedTest | undefined => [...running.values()].at(-1);

  function end(context: object): Error | undefined {
    const test = running.get(context);
    running.delete(context);
    return test?.watch.end({
      runnersCleanUp: () => (context as TestContext).mock.restoreAll(),
      mayHaveCleanedUp: test.hasCleanUp,
    });
  }

  beforeEach((context) => {
    const watch = leakGuard.begin({ name: (context as TestContext).fullName, showsBodyStart: true });
    running.set(context, { watch, hasCleanUp: false });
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

  watchCalls({
    onBody: () => innermost()?.watch.bodyBegan(),
    onHook(type, fn) {
      const test = innermost();
      if (!test || (type !== "afterEach" && type !== "after")) return;
      test.watch.bodyEnded();
      if (fn !== addLastHook && fn !== failIfLeaked) test.hasCleanUp = true;
    },
  });
}

/** A `before` at the top of a file runs at once, while the file is still loading. So a check goes in front of each. */
function checkBeforeHooks({ host, warnOfLoss }: Session, checkFile: NonNullable<Session["checkFile"]>): void {
  const setByHooks: string[] = [];
  let isLoaded = false;
  let beforeHook: Snapshot | undefined;

  function checkOnceLoaded(): void {
    if (isLoaded) return;
    checkFile(undefined, setByHooks);
    isLoaded = true;
    stopWatching();
  }

  const stopWatching = watchCalls({
    onHook(type) {
      if (type === undefined) warnOfLoss("checkFile", "Node");
      if (type !== "before" || isLoaded) return;
      checkFile(undefined, setByHooks);
      beforeHook = host.env.snapshot();
      Promise.resolve().then(checkOnceLoaded);
    },
    onHookReturn() {
      if (beforeHook) setByHooks.push(...namesThatDiffer(beforeHook, host.env.snapshot()));
      beforeHook = undefined;
    },
  });
  // The first test can start while the file is still loading too.
  builtin("node:test").beforeEach(() => isLoaded ? undefined : Promise.resolve().then(checkOnceLoaded));
}

function checkTests(checkTest: () => void): void {
  const { beforeEach, afterEach } = builtin("node:test");
  beforeEach(checkTest);
  afterEach(checkTest);
}

export function addHooks(session: Session): void {
  if (session.checkFile) checkBeforeHooks(session, session.checkFile);
  if (session.leakGuard) guardTests(session.leakGuard);
  if (session.checkTest) checkTests(session.checkTest);
}
