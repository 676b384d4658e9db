// Vitest has no hook that comes straight before or after a test's body, but it notes those moments in the test's result.
import { onSet } from "../../base/on_set.ts";
import type { Task } from "./worker.ts";

/** Patches the result. `listener` is called at the end of each level's hooks, and what it throws fails the test. */
export function afterBeforeEachHooks({ result }: Task, listener: () => void): void {
  if (!result?.hooks) return;
  // The leak guard and the check of guards can both be listening.
  const earlier = Object.getOwnPropertyDescriptor(result.hooks, "beforeEach")?.set;
  onSet(result.hooks, "beforeEach", (state) => {
    earlier?.(state);
    if (state === "pass") listener();
  });
}

/** Patches the result. The first call of `listener` is at the end of the body. */
export function afterBody({ result }: Task, listener: () => void): void {
  if (result?.hooks) onSet(result, "state", listener);
}
