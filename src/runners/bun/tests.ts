import type { Events, Test } from "../../lifecycle/events.ts";
import type { BunTest } from "./test_module.ts";

declare const Bun: { readonly main: string; readonly version: string };

/** One hook that is added while a test runs comes straight after its body. This tells whether Bun has taken it. */
function reportEndOfBody(events: Events, bunTest: BunTest, test: Test): boolean {
  try {
    bunTest.afterEach(() => events.bodyEnded?.(test));
    return true;
  } catch {
    // A concurrent test takes none.
    return false;
  }
}

function endOrFail(events: Events, test: Test | undefined): void {
  const error = test && events.testEnded?.(test);
  if (error) throw error;
}

function reportAround(events: Events, bunTest: BunTest): void {
  let latest: Test;
  bunTest.aroundEach?.(async (runTest) => {
    const test = { file: Bun.main };
    latest = test;
    events.testStarts?.(test);
    try {
      await runTest();
    } finally {
      endOrFail(events, test);
    }
  });
  bunTest.beforeEach(() => void reportEndOfBody(events, bunTest, latest));
}

/** For a Bun that has no `aroundEach`. */
function reportBeforeAndAfter(events: Events, bunTest: BunTest): void {
  const running: Test[] = [];
  bunTest.beforeEach(() => {
    const test = { file: Bun.main };
    const runsAlone = reportEndOfBody(events, bunTest, test);
    // An afterEach that threw has kept the one below from running, and has failed its test already.
    if (runsAlone) running.splice(0).forEach((earlier) => events.testEnded?.(earlier));
    running.push(test);
    events.testStarts?.(test);
  });
  bunTest.afterEach(() => endOrFail(events, running.shift()));
}

/** Bun tells no test's name, and does not show where its `beforeEach` hooks end and its body begins. */
export function reportTests(events: Events, bunTest: BunTest): void {
  if (Bun.version.startsWith("1.2.")) return events.cannotShow?.("tests", "it needs Bun 1.3 or later.");
  if (!events.testStarts) return;
  if (bunTest.aroundEach) reportAround(events, bunTest);
  else reportBeforeAndAfter(events, bunTest);
}
