import type { TestContext } from "node:test";
import type { Host } from "../../host/host.ts";
import { inTest } from "../../lifecycle/errors.ts";
import type { Events, Test } from "../../lifecycle/events.ts";
import { type NodeTest, withNodeTest } from "./node_test.ts";

/**
 * To Deno a whole node:test `describe`, with its `before`, is one test. So the tests inside are reported in its place,
 * once `onTest` has been called. This gives the function that takes the first of their errors.
 */
function reportNodeTests(
  { beforeEach, afterEach }: NodeTest,
  events: Events,
  onTest: () => void,
): () => Error | undefined {
  let test: Test = {};
  let firstError: Error | undefined;
  let hasAfterEach = false;

  function endTest(context: TestContext): void {
    const error = events.testEnded?.(test, { removeEnvMocks: () => context.mock?.restoreAll() });
    if (error) firstError ??= inTest(context.name, error);
  }

  function startTest(context: { readonly name?: string } | undefined): void {
    // Added only now, so that it comes after the user's.
    if (!hasAfterEach) afterEach((ended) => endTest(ended as TestContext));
    hasAfterEach = true;
    onTest();
    events.testDropped?.(test);
    test = { name: context?.name };
    events.testStarts?.(test);
  }

  try {
    beforeEach(startTest);
  } catch {
    // This Deno's node:test has no hooks, and so no `before` to be blamed for.
  }
  return () => {
    const error = firstError;
    firstError = undefined;
    events.testDropped?.(test);
    return error;
  };
}

/** Deno's own hooks are not told a test's name. */
export function reportTests(host: Host, events: Events): void {
  if (!Deno.test.beforeEach) return events.cannotShow?.("tests", "it needs Deno 2.5 or later.");
  if (!events.testStarts) return;
  let test: Test = {};
  let takeInnerError: (() => Error | undefined) | undefined;
  withNodeTest(host, (nodeTest) => {
    takeInnerError = reportNodeTests(nodeTest, events, () => events.testDropped?.(test));
  });

  // The hooks that are added first are the outermost.
  Deno.test.beforeEach(() => {
    // The last test has failed already if an afterEach threw, and kept the one below from running.
    events.testEnded?.(test);
    test = { showsBodyStart: true };
    events.testStarts?.(test);
  });
  Deno.test.afterEach(() => {
    // Deno drops what a node:test hook throws, so the enclosing test fails for it.
    const innerError = takeInnerError?.();
    const error = events.testEnded?.(test) ?? innerError;
    if (error) throw error;
  });

  // Those that are added once the file has loaded are the innermost.
  addEventListener("load", () => {
    Deno.test.beforeEach(() => void events.bodyStarts?.(test));
    Deno.test.afterEach(() => void events.bodyEnded?.(test));
  });
}
