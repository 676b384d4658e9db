// node:test makes an async resource of the type "Test" for its root, and for each suite, test and hook. Through
// node:async_hooks those show what no function of node:test does.
import type { HookCallbacks } from "node:async_hooks";
import { builtin } from "../../host/builtin.ts";
import { hasRoot, whenRootIsMade } from "./root.ts";

/** As much of such a resource as is read here. None of it is there yet while the resource is being declared. */
export interface TestResource {
  readonly hookType?: string;
  readonly fn?: object;
  readonly skipped?: boolean;
  /** Only the root has none. */
  readonly parent?: object | null;
  /** It is 0 at the top of a file. */
  readonly nesting?: number;
}

export interface CallListener {
  /** Called just before a hook's function. `type` is its name in node:test, such as `afterEach`. */
  onHook(type: string | undefined, fn: object | undefined): void;
  /** Called just before a test's own function. */
  onBody(test: TestResource): void;
  /** Called as a suite, a test or a hook is being declared. */
  onDeclared(resource: TestResource): void;
}

let isAnyTestDeclared = false;

/** Such as `Test`, `Suite` or `TestHook`. */
export function kindOf(resource: object): string | undefined {
  return resource.constructor?.name;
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
  let isWaiting = true;
  let stop: (() => void) | undefined;

  function onResource(_id: number, type: string, _trigger: number, resource: object): void {
    // The listener's own hooks come before `stop` has its effect.
    if (!isWaiting || type !== "Test") return;
    // A FileTest stands for a file that `run()` starts in a process of its own.
    if (kindOf(resource) === "FileTest") return;
    isWaiting = false;
    stop?.();
    isAnyTestDeclared = kindOf(resource) === "Test";
    listener();
  }

  function startWatch(): void {
    stop = watch({ init: onResource });
  }

  // Under Node 20 and 22, a watch adds symbols to each promise, which a plain script would print.
  if (hasRoot()) startWatch();
  else stop = whenRootIsMade(startWatch);
  return () => stop?.();
}

export function hasDeclaredTests(): boolean {
  return isAnyTestDeclared;
}

/** Tells of each call of a hook or a test. It gives a function that ends the watch. */
export function watchCalls({ onHook, onBody, onDeclared }: CallListener): () => void {
  const { executionAsyncResource } = builtin("node:async_hooks");
  return watch({
    init(_id, type, _trigger, resource) {
      if (type !== "Test") return;
      if (kindOf(resource) === "Test") isAnyTestDeclared = true;
      onDeclared(resource);
    },
    before() {
      const resource: TestResource = executionAsyncResource();
      const kind = kindOf(resource);
      if (kind === "TestHook") onHook(resource.hookType, resource.fn);
      if (kind === "Test" && resource.parent !== null) onBody(resource);
    },
  });
}
