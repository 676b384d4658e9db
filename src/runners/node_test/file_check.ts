// node:test does not say when a test file has been imported. A `before` at the top of a module runs at once. So the
// file is checked in front of each hook, and for the last time when its first test starts.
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
  /** There is none until a hook or a test has run while the file was loading. */
  let hookChanges: HookChanges | undefined;
  let isLoaded = false;
  /** Whether a module has declared something, and has not been checked to its end yet. */
  let hasUncheckedModule = true;
  /** Whether the module that declared something last has not reached its end or an `await` yet. */
  let isModuleRunning = false;

  function check(): void {
    // A hook can also set a value from a callback that a module owns, which would look like the module's doing.
    const haveOnlyHooksRun = hookChanges !== undefined && !hasUncheckedModule;
    if (isLoaded || haveOnlyHooksRun) return;
    checkFile(hookChanges?.names());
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
      hasUncheckedModule = false;
    });
  }

  /** For code that runs while the file may still be loading. What it sets is its own. */
  function checkBeforeEarlyCall(): void {
    if (isLoaded) return;
    check();
    hookChanges ??= new HookChanges(host);
    hookChanges.followHook();
    checkAfterThisModule();
  }

  /** After a top-level await, a test can start as it is declared. */
  function checkBeforeTest(): void {
    if (isModuleRunning) checkBeforeEarlyCall();
    else checkLastTime();
  }

  function noteDeclaration(): void {
    hasUncheckedModule = true;
    if (hookChanges) checkAfterThisModule();
    if (isModuleRunning) return;
    isModuleRunning = true;
    Promise.resolve().then(() => {
      isModuleRunning = false;
    });
  }

  const stopWatching = watchCalls({
    onDeclared: noteDeclaration,
    onHook(type) {
      if (type === undefined) warnOfLoss("checkFile", "Node");
      if (type === "beforeEach") checkBeforeTest();
      else checkBeforeEarlyCall();
    },
    onBody({ skipped }) {
      if (!skipped) checkBeforeTest();
    },
  });
  noteDeclaration();
}
