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

/** Patches the result. `listener` is called after all fixtures have been torn down, and before the test is reported. */
export function afterFixtures({ result }: Task, listener: () => void): void {
  if (result) onSet(result, "duration", listener);
}

/** Fails a test or a file from outside its hooks. */
export function failIf(error: Error | undefined, task: Task): void {
  if (!error) return;
  const { name, message, stack } = error;
  task.result ??= { state: "fail" };
  task.result.state = "fail";
  task.result.errors = [...task.result.errors ?? [], { name, message, stack }];
}
