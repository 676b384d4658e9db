import type { TestContext } from "node:test";
import { TestEnvError, withoutStack } from "../../base/error.ts";
import { quote } from "../../base/text.ts";
import type { Host } from "../../host/host.ts";
import type { LeakGuard, TestWatch } from "../../watch/leaks/test_guard.ts";
import { type NodeTest, withNodeTest } from "./node_test.ts";

/** What the hooks must ask before they use the guard. */
interface Conditions {
  /** A test can revoke the permission to use the environment. */
  mayLook(): boolean;
  isShared(): boolean;
}

/**
 * To Deno a whole node:test `describe`, with its `before`, is one test. So the tests inside are guarded in its place,
 * once `onTest` has been called. This gives the function that takes the first of their leaks.
 */
function guardNodeTests(
  { beforeEach, afterEach }: NodeTest,
  guard: LeakGuard,
  { mayLook, isShared }: Conditions,
  onTest: () => void,
): () => Error | undefined {
  let watch: TestWatch | undefined;
  let leak: Error | undefined;
  let hasAfterEach = false;

  function endTest(context: TestContext): void {
    const error = mayLook() ? watch?.end({ removeEnvMocks: () => context.mock?.restoreAll() }) : undefined;
    if (error) leak ??= withoutStack(new TestEnvError(`In ${quote(context.name)}: ${error.message}`));
  }

  function beginTest(): void {
    // Added only now, so that it comes after the user's.
    if (!hasAfterEach) afterEach((context) => endTest(context as TestContext));
    hasAfterEach = true;
    onTest();
    watch?.drop();
    watch = mayLook() ? guard.begin({ isShared }) : undefined;
  }

  try {
    beforeEach(beginTest);
  } catch {
    // This Deno's node:test has no hooks, and so no `before` to be blamed for.
  }
  return () => {
    const first = leak;
    leak = undefined;
    watch?.drop();
    return first;
  };
}

export function guardTests(host: Host, guard: LeakGuard, conditions: Conditions): void {
  const { mayLook, isShared } = conditions;
  let watch: TestWatch | undefined;
  let takeInnerLeak: (() => Error | undefined) | undefined;
  withNodeTest(host, (nodeTest) => {
    takeInnerLeak = guardNodeTests(nodeTest, guard, conditions, () => watch?.drop());
  });

  // The hooks that are added first are the outermost.
  Deno.test.beforeEach(() => {
    // The last test has failed already if an afterEach threw, and kept the one below from running.
    if (mayLook()) watch?.end();
    watch = mayLook() ? guard.begin({ isShared, showsBodyStart: true }) : undefined;
  });
  Deno.test.afterEach(() => {
    // Deno drops what a node:test hook throws, so the enclosing test fails for it.
    const innerLeak = takeInnerLeak?.();
    const error = (mayLook() ? watch?.end() : undefined) ?? innerLeak;
    if (error) throw error;
  });

  // Those that are added once the file has loaded are the innermost.
  addEventListener("load", () => {
    Deno.test.beforeEach(() => mayLook() ? watch?.bodyBegan() : undefined);
    Deno.test.afterEach(() => mayLook() ? watch?.bodyEnded() : undefined);
  });
}
