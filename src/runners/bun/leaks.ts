import { TestEnvError, withoutStack } from "../../base/error.ts";
import type { FileGuard } from "../../watch/leaks/file_guard.ts";
import type { LeakGuard, TestWatch } from "../../watch/leaks/test_guard.ts";
import type { Session } from "../adapter.ts";
import { showPath } from "../show_path.ts";
import { settingsOf } from "./settings.ts";
import { addFirstHook, type BunTest } from "./test_module.ts";

function failIfLeaked(watch: TestWatch | undefined): void {
  const error = watch?.end();
  if (error) throw error;
}

/** Bun does not show where a test's `beforeEach` hooks end and its body begins. */
export function guardTests(guard: LeakGuard, test: BunTest): void {
  let latest: TestWatch | undefined;

  if (test.aroundEach) {
    test.aroundEach(async (runTest) => {
      const watch = guard.begin();
      latest = watch;
      try {
        await runTest();
      } finally {
        failIfLeaked(watch);
      }
    });
  } else {
    const running: TestWatch[] = [];
    test.beforeEach(() => {
      latest = guard.begin();
      running.push(latest);
    });
    test.afterEach(() => failIfLeaked(running.shift()));
  }

  if (!test.onTestFinished) return;
  test.beforeEach(() => {
    try {
      // One that is added now runs straight after the body.
      test.afterEach(latest!.bodyEnded);
    } catch {
      // A concurrent test takes none.
    }
  });
}

/** Whether each file has an environment of its own. Where the flags are not known, a second file shows that it has not. */
function isIsolated({ host, context }: Session, filesSeen: number): boolean {
  const settings = settingsOf(host, context.run);
  if (filesSeen > 1 || settings === undefined) return filesSeen <= 1;
  return /--parallel|--isolate|\bisolate\s*=\s*true/.test(settings) && !/--no-isolate|isolate\W+modules/.test(settings);
}

/** It gives the function to call with each test file, before it loads. One file ends when the next is seen. */
export function guardFiles(
  session: Session,
  fileGuard: FileGuard,
  test: BunTest,
): (path: string) => void {
  const errors: Error[] = [];
  let current: string | undefined;
  let filesSeen = 0;

  // The `beforeAll` hooks of the user's preloads run between the first file's modules and its own hooks.
  let endExcuse: (() => void) | undefined;
  test.beforeAll(() => {
    endExcuse = fileGuard.excuse();
  });

  function endFile(): void {
    // A file in which no test ran may have had no first hook.
    endExcuse?.();
    const error = current && fileGuard.endFile(showPath(session.host, current));
    if (error) errors.push(error);
  }

  test.afterAll(() => {
    if (isIsolated(session, filesSeen)) return;
    endFile();
    const messages = errors.splice(0).map(({ message }) => message);
    // A throw would keep the `afterAll` hooks of the user's preloads from running. Bun 1.2 reports only one error.
    if (messages.length > 0) reportError(withoutStack(new TestEnvError(messages.join("\n"))));
  });

  return (path) => {
    if (path === current) return;
    if (current === undefined) fileGuard.startHere();
    else endFile();
    addFirstHook(test, () => endExcuse?.());
    current = path;
    filesSeen++;
  };
}
