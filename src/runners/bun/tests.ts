import type { Events, Test } from "../../lifecycle/events.ts";
import type { BunTest } from "./test_module.ts";

declare const Bun: { readonly main: string };

/** Bun tells no test's name, and does not show where its `beforeEach` hooks end and its body begins. */
export function reportTests(events: Events, bunTest: BunTest): void {
  if (!bunTest.onTestFinished) return events.cannotShow?.("tests", "it needs Bun 1.3 or later.");
  if (!events.testStarts) return;
  let latest: Test;

  function startTest(): Test {
    latest = { file: Bun.main };
    events.testStarts?.(latest);
    return latest;
  }

  function endTest(test: Test | undefined): void {
    const error = test && events.testEnded?.(test);
    if (error) throw error;
  }

  if (bunTest.aroundEach) {
    bunTest.aroundEach(async (runTest) => {
      const test = startTest();
      try {
        await runTest();
      } finally {
        endTest(test);
      }
    });
  } else {
    const running: Test[] = [];
    bunTest.beforeEach(() => void running.push(startTest()));
    bunTest.afterEach(() => endTest(running.shift()));
  }

  bunTest.beforeEach(() => {
    const test = latest;
    try {
      // One that is added now runs straight after the body.
      bunTest.afterEach(() => events.bodyEnded?.(test));
    } catch {
      // A concurrent test takes none.
    }
  });
}
