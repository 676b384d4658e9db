import type { TestContext } from "node:test";
import { TestEnvError, withoutStack } from "../../base/error.ts";
import { quote } from "../../base/text.ts";
import { builtin } from "../../host/builtin.ts";
import type { LeakGuard, TestWatch } from "../../watch/leak_guard.ts";

/** To Deno a whole node:test `describe`, with its `before`, is one test. The tests inside are guarded in its place. */
export function guardTests(guard: LeakGuard, mayLook: () => boolean, isShared: () => boolean): void {
  let outer: TestWatch | undefined;
  let inner: TestWatch | undefined;
  let leak: Error | undefined;
  Deno.test.beforeEach(() => {
    inner = undefined;
    leak = undefined;
    outer = mayLook() ? guard.begin("outer", isShared) : undefined;
  });
  // Deno drops what a node:test hook throws, so the enclosing test fails for it. The first hook added here runs last.
  Deno.test.afterEach(() => {
    const error = mayLook() ? outer?.end() ?? leak : undefined;
    if (error) throw error;
  });

  const { beforeEach, afterEach } = builtin("node:test");
  let hasAfterEach = false;
  try {
    beforeEach(() => {
      // Added only now, so that it comes after the user's.
      if (!hasAfterEach) {
        afterEach((context) => {
          const error = mayLook() && inner?.end(() => (context as TestContext).mock?.restoreAll());
          if (error) leak ??= withoutStack(new TestEnvError(`In ${quote(context.name)}: ${error.message}`));
        });
      }
      hasAfterEach = true;
      outer?.drop();
      inner?.drop();
      inner = mayLook() ? guard.begin("", isShared) : undefined;
    });
  } catch {
    // This Deno's node:test has no hooks, and so no `before` to be blamed for.
  }
}
