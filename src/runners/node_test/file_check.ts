// node:test does not say when a test file has been imported. A `before` at the top of a module runs at once, and the first
// test can start early too. So the file is checked in front of each hook, and for the last time when it seems to be loaded.
import { builtin } from "../../host/builtin.ts";
import type { Session } from "../adapter.ts";
import { hasDeclaredTests, watchCalls } from "./events.ts";
import { HookChanges } from "./hook_changes.ts";

/** What a process imports before it starts a test. */
export type TestFiles = "one file" | "all files";

export function checkOnceLoaded(
  { host, warnOfLoss }: Session,
  checkFile: NonNullable<Session["checkFile"]>,
  files: TestFiles,
): void {
  let hookChanges: HookChanges | undefined;
  let isLoaded = false;

  function check(): void {
    checkFile(undefined, hookChanges?.names());
  }

  function checkLastTime(): void {
    if (isLoaded) return;
    check();
    isLoaded = true;
    stopWatching();
    hookChanges?.stop();
  }

  /** The module that is running now comes to its end first. */
  function checkAfterThisModule(): Promise<void> {
    return Promise.resolve().then(checkLastTime);
  }

  /** The first test waits for the hook, which must not go on unchecked. But a hook alone may be from a preload. */
  function checkSoonIfHookRuns(): void {
    if (hookChanges && hasDeclaredTests() && files === "one file") checkAfterThisModule();
  }

  function checkBeforeTest(): Promise<void> | undefined {
    return isLoaded ? undefined : checkAfterThisModule();
  }

  const stopWatching = watchCalls({
    onHook(type, fn) {
      if (type === undefined) warnOfLoss("checkFile", "Node");
      if (isLoaded || fn === checkBeforeTest) return;
      check();
      hookChanges ??= new HookChanges(host);
      hookChanges.followHook();
      checkSoonIfHookRuns();
    },
    onDeclared: checkSoonIfHookRuns,
  });
  builtin("node:test").beforeEach(checkBeforeTest);
}
