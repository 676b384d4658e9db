// node:test does not say when a test file has been imported. A `before` at the top of a module runs at once, and the
// first test can start early too. So the file is checked in front of each hook, and for the last time when it seems to
// be loaded.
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
  /** Whether a module has declared something, and has not been checked to its end yet. */
  let hasModuleRun = true;

  function check(): void {
    // A hook can also set a value from a callback that a module owns, which would look like the module's doing.
    if (isLoaded || (hookChanges && !hasModuleRun)) return;
    checkFile(undefined, hookChanges?.names());
  }

  function checkLastTime(): void {
    check();
    isLoaded = true;
    stopWatching();
    hookChanges?.stop();
  }

  /**
   * An async hook goes on once the running module has ended, so a check has to come first. It is the last one if the
   * file has declared a test. A hook with no test may be from a preload, and then the file is still to come.
   */
  function checkAfterThisModule(): void {
    const isLastModule = files === "one file" && hasDeclaredTests();
    Promise.resolve().then(() => {
      if (isLastModule) checkLastTime();
      else check();
      hasModuleRun = false;
    });
  }

  /** The first test can start while its file is still running, so this waits for the end of that. */
  function checkBeforeTest(): Promise<void> | undefined {
    return isLoaded ? undefined : Promise.resolve().then(checkLastTime);
  }

  const stopWatching = watchCalls({
    onHook(type, fn) {
      if (type === undefined) warnOfLoss("checkFile", "Node");
      if (isLoaded || fn === checkBeforeTest) return;
      check();
      hookChanges ??= new HookChanges(host);
      hookChanges.followHook();
      checkAfterThisModule();
    },
    onDeclared() {
      hasModuleRun = true;
      if (hookChanges) checkAfterThisModule();
    },
  });
  builtin("node:test").beforeEach(checkBeforeTest);
}
