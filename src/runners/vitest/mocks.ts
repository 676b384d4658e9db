// With `restoreMocks`, `unstubEnvs` or `unstubGlobals`, Vitest takes away a test's mocks only as the next test starts.
import type { TestEnd } from "../../lifecycle/events.ts";
import type { Api, WorkerState } from "./worker.ts";

/** The functions that take away sooner what Vitest is going to. */
export function mockRemovers(
  config: WorkerState["config"],
  { vi }: Api,
): Required<Pick<TestEnd, "removeEnvMocks" | "removeAllMocks">> {
  function removeAllMocks(): void {
    if (config.restoreMocks) vi.restoreAllMocks();
    if (config.unstubGlobals) vi.unstubAllGlobals();
    if (config.unstubEnvs) vi.unstubAllEnvs();
  }

  function restoreGetter(object: object, key: string): void {
    const getter = Object.getOwnPropertyDescriptor(object, key)?.get;
    if (vi.isMockFunction(getter)) getter.mockRestore();
  }

  function removeEnvMocks(isProcessReplaced: boolean): void {
    if (isProcessReplaced) return removeAllMocks();
    if (config.restoreMocks) {
      restoreGetter(globalThis.process, "env");
      const env = globalThis.process.env ?? {};
      for (const name of Object.keys(env)) restoreGetter(env, name);
    }
    if (config.unstubEnvs) vi.unstubAllEnvs();
  }

  return { removeEnvMocks, removeAllMocks };
}
