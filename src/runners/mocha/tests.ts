import type { Events, Test } from "../../lifecycle/events.ts";
import { addFirstHook, addLastHook, hasUsersHook, type HookContext, type Suite } from "./suite.ts";

/** Mocha reports a pass before the `afterEach` hooks run, so an error is shown as a failure that follows the pass. */
export function reportTests(events: Events, root: Suite): void {
  const suitesWithHooks = new WeakSet<Suite>();
  let test: Test = {};
  let suiteOfTest: Suite | undefined;

  /** The last beforeEach and the first afterEach of a test's own suite are next to its body. */
  function addHooksAroundBody(suite: Suite): void {
    suitesWithHooks.add(suite);
    addLastHook(suite, "beforeEach", () => {
      if (suite === suiteOfTest) events.bodyStarts?.(test);
    });
    addFirstHook(suite, "afterEach", () => events.bodyEnded?.(test));
  }

  function startTest(this: HookContext): void {
    const { currentTest } = this;
    // An afterEach that threw has kept the one below from running.
    events.testEnded?.(test);
    suiteOfTest = currentTest.parent;
    if (!suitesWithHooks.has(suiteOfTest)) addHooksAroundBody(suiteOfTest);
    test = { name: currentTest.fullTitle(), file: currentTest.file, showsBodyStart: true };
    events.testStarts?.(test);
  }

  function endTest(this: HookContext): void {
    const error = events.testEnded?.(test, { mayHaveCleanedUp: hasUsersHook(suiteOfTest, "afterEach") });
    if (!error || this.currentTest.state !== "passed") return;
    // Mocha would not fail a test that an afterEach has marked as skipped.
    this.currentTest.pending = false;
    this.test.error(error);
  }

  addFirstHook(root, "beforeEach", startTest);
  addLastHook(root, "afterEach", endTest);
}
