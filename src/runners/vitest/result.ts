// Vitest has no hook that comes straight before or after a test's body, but it notes those moments in the test's result
// (https://github.com/vitest-dev/vitest/blob/main/packages/runner/src/run.ts). These patches can go once it has such hooks.
import { onSet } from "../../base/on_set.ts";
import type { Task } from "./worker.ts";

/** Patches the result. `listener` is called at the end of each level's hooks. */
export function afterBeforeEachHooks({ result }: Task, listener: () => void): void {
  if (!result?.hooks) return;
  onSet(result.hooks, "beforeEach", (state) => {
    if (state === "pass") listener();
  });
}

/** Patches the result. The first call of `listener` is at the end of the body. */
export function afterBody({ result }: Task, listener: () => void): void {
  if (result?.hooks) onSet(result, "state", listener);
}
