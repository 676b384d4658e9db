import type { TestContext } from "node:test";
import { builtin } from "../../host/builtin.ts";
import { namesThatDiffer, type Snapshot } from "../../host/snapshot.ts";
import type { LeakGuard, TestWatch } from "../../watch/leak_guard.ts";
import type { Session } from "../adapter.ts";
import { watchHooks } from "./events.ts";

function guardTests(leakGuard: LeakGuard): void {
  const { beforeEach, afterEach } = builtin("node:test");
  const watches = new Map<object, TestWatch>();

  function end(context: object): Error | undefined {
    const watch = watches.get(context);
    watches.delete(context);
    return watch?.end(() => (context as TestContext).mock.restoreAll());
  }

  beforeEach((context) => {
    watches.set(context, leakGuard.begin((context as TestContext).fullName));
    // A test that skips itself or is cancelled gets no afterEach.
    context.signal.addEventListener("abort", () => end(context));
  });
  // This afterEach can come before the user's, but what it adds to `after` comes last of all.
  afterEach((context) => {
    (context as TestContext).after(() => {
      const error = end(context);
      if (error) throw error;
    });
  });
  watchHooks({
    onCall(type) {
      if (type === "afterEach") [...watches.values()].at(-1)?.bodyEnded();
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
  }

  watchHooks({
    onCall(type) {
      if (type === undefined) warnOfLoss("checkFile", "Node");
      if (type !== "before" || isLoaded) return;
      checkFile(undefined, setByHooks);
      beforeHook = host.env.snapshot();
      Promise.resolve().then(checkOnceLoaded);
    },
    onReturn() {
      if (beforeHook) setByHooks.push(...namesThatDiffer(beforeHook, host.env.snapshot()));
      beforeHook = undefined;
    },
  });
  // The first test can start while the file is still loading too.
  builtin("node:test").beforeEach(() => isLoaded ? undefined : Promise.resolve().then(checkOnceLoaded));
}

export function addHooks(session: Session): void {
  if (session.checkFile) checkBeforeHooks(session, session.checkFile);
  if (session.leakGuard) guardTests(session.leakGuard);
}
