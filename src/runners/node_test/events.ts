// node:test makes an async resource of the type "Test" for its root, and for each suite, test and hook. Through
// node:async_hooks those show what no function of node:test does.
import type { HookCallbacks } from "node:async_hooks";
import { builtin } from "../../host/builtin.ts";

/** As much of a hook's resource as is read here. */
interface HookResource {
  readonly hookType?: string;
  readonly fn?: object;
}

export interface CallListener {
  /** Called just before a hook's function. `type` is its name in node:test, such as `afterEach`. */
  onHook(type: string | undefined, fn: object | undefined): void;
  /** Called just before a test's own function. */
  onBody?(): void;
  onTestDeclared?(): void;
}

/** The hooks and the tests that have been declared, by their async ids. */
const hooks = new Map<number, HookResource>();
const tests = new Set<number>();

function noteResource(id: number, type: string, _trigger: number, resource: object): void {
  if (type !== "Test") return;
  if (resource.constructor.name === "TestHook") hooks.set(id, resource);
  if (resource.constructor.name === "Test") tests.add(id);
}

function watch(callbacks: HookCallbacks): () => void {
  // Where Node knows this option, it spares the program the cost of watching its promises.
  const withoutPromises = { ...callbacks, trackPromises: false };
  const watcher = builtin("node:async_hooks").createHook(withoutPromises).enable();
  return () => watcher.disable();
}

/**
 * Calls `listener` as the first suite, test or hook is being declared. Hooks that it adds reach that one too. Adding one
 * any earlier would make a plain script print a test report. It gives a function that stops the wait.
 */
export function whenTestsAreDeclared(listener: () => void): () => void {
  let seen = 0;
  const stop = watch({
    init(id, type, trigger, resource) {
      // A FileTest stands for a file that `run()` starts in a process of its own.
      if (type !== "Test" || resource.constructor.name === "FileTest") return;
      seen++;
      // The first is the root. Those after the second are the listener's own, which come before `stop` has its effect.
      if (seen !== 2) return;
      stop();
      noteResource(id, type, trigger, resource);
      listener();
    },
  });
  return stop;
}

export function hasDeclaredTests(): boolean {
  return tests.size > 0;
}

/** Tells of each call of a hook or a test. It gives a function that ends the watch. */
export function watchCalls({ onHook, onBody, onTestDeclared }: CallListener): () => void {
  return watch({
    init(id, type, trigger, resource) {
      noteResource(id, type, trigger, resource);
      if (tests.has(id)) onTestDeclared?.();
    },
    before(id) {
      const hook = hooks.get(id);
      if (hook) onHook(hook.hookType, hook.fn);
      if (tests.has(id)) onBody?.();
    },
  });
}
