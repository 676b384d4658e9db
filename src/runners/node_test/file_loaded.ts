// node:test does not say when a test file has been imported. A `before` at the top of a module runs at once. So the
// file is reported as loaded in front of each hook, and for the last time when its first test starts.
import type { Host } from "../../host/host.ts";
import type { Events } from "../../lifecycle/events.ts";
import { reportUnsupported } from "../adapter.ts";
import { HookChanges } from "./hook_changes.ts";
import { hasDeclaredTests, watchCalls } from "./resources.ts";

/** What a process imports before it starts a test. */
export type TestFiles = "one file" | "all files";

export function reportFileLoaded(host: Host, events: Events, files: TestFiles): void {
  /** There is none until a hook or a test has run while the file was loading. */
  let hookChanges: HookChanges | undefined;
  let isLoaded = false;
  /** Whether a module has declared something, and has not been reported to its end yet. */
  let hasUnreportedModule = true;
  /** Whether the module that declared something last has not reached its end or an `await` yet. */
  let isModuleRunning = false;

  function report(): void {
    // A hook can also set a value from a callback that a module owns, which would look like the module's doing.
    const haveOnlyHooksRun = hookChanges !== undefined && !hasUnreportedModule;
    if (isLoaded || haveOnlyHooksRun) return;
    events.fileLoaded?.(hookChanges?.names());
  }

  function reportLastTime(): void {
    report();
    isLoaded = true;
    stopWatching();
    hookChanges?.stop();
  }

  /**
   * An async hook goes on once the running module has ended, so a report has to come first. It is the last one if the
   * file has declared a test. A hook with no test may be from a preload, and then the file is still to come.
   */
  function reportAfterThisModule(): void {
    const isLastModule = files === "one file" && hasDeclaredTests();
    Promise.resolve().then(() => {
      if (isLastModule) reportLastTime();
      else report();
      hasUnreportedModule = false;
    });
  }

  /** For code that runs while the file may still be loading. What it sets is its own. */
  function reportBeforeEarlyCall(): void {
    if (isLoaded) return;
    report();
    hookChanges ??= new HookChanges(host);
    hookChanges.followHook();
    reportAfterThisModule();
  }

  /** After a top-level await, a test can start as it is declared. */
  function reportBeforeTest(): void {
    if (isModuleRunning) reportBeforeEarlyCall();
    else reportLastTime();
  }

  function noteDeclaration(): void {
    hasUnreportedModule = true;
    if (hookChanges) reportAfterThisModule();
    if (isModuleRunning) return;
    isModuleRunning = true;
    Promise.resolve().then(() => {
      isModuleRunning = false;
    });
  }

  const stopWatching = watchCalls({
    onDeclared: noteDeclaration,
    onHook(type) {
      if (type === undefined) reportUnsupported(events, "Node");
      if (type === "beforeEach") reportBeforeTest();
      else reportBeforeEarlyCall();
    },
    onBody({ skipped }) {
      if (!skipped) reportBeforeTest();
    },
  });
  noteDeclaration();
}
