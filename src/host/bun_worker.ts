import { sharedState } from "../base/shared_state.ts";
import { builtin } from "./builtin.ts";
import { environmentForChild } from "./bun_spawn.ts";

interface Options {
  readonly env?: unknown;
  readonly preload?: string | string[];
}

type WorkerClass = new (address: unknown, options?: Options) => object;

function withEnvironment(Worker: WorkerClass, preloads: ReadonlySet<string>): WorkerClass {
  // A proxy keeps the class's name, and `instanceof`.
  const patched: WorkerClass = new Proxy(Worker, {
    construct(_, [address, options]: ConstructorParameters<WorkerClass>, newTarget) {
      const env = options?.env ?? environmentForChild();
      const preload = [...preloads, options?.preload ?? []].flat();
      return Reflect.construct(
        Worker,
        [address, { ...options, env, preload }],
        newTarget === patched ? Worker : newTarget,
      );
    },
  });
  return patched;
}

/**
 * Patches Bun's `Worker`, and that of node:worker_threads if there is a module for workers to `preload`. A worker gets
 * the environment that the process started with, which has the very values that the config replaced. It can go once a
 * worker gets `process.env`, and the preloads of its parent (https://bun.com/docs/runtime/workers).
 */
export function patchBunWorker(preload?: string): void {
  const preloads = sharedState("worker", () => {
    const installed = new Set<string>();
    Reflect.set(globalThis, "Worker", withEnvironment(Reflect.get(globalThis, "Worker") as WorkerClass, installed));
    return installed;
  });
  if (!preload) return;
  if (preloads.size === 0) {
    const threads = builtin("node:worker_threads");
    Reflect.set(threads, "Worker", withEnvironment(threads.Worker as WorkerClass, preloads));
  }
  preloads.add(preload);
}
