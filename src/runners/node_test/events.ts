// node:test makes an async resource of the type "Test" for its root, and for each suite, test and hook. Through
// node:async_hooks those show what no function of node:test does.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import type { HookCallbacks } from "node:async_hooks";
import { builtin } from "../../host/builtin.ts";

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

/** Whether an earlier preload has declared something. The root that node:test then makes waits for the process to end. */
function hasRoot(): boolean {
  if (process.listenerCount("beforeExit") === 0) return false;
  const { moduleLoadList = [] } = process as { moduleLoadList?: string[] };
  return moduleLoadList.includes("NativeModule internal/test_runner/harness");
}

/**
 * Calls `listener` as the first suite, test or hook is being declared. Hooks that it adds reach that one too. Adding one
 * any earlier would make a plain script print a test report. It gives a function that stops the wait.
 */
export function whenTestsAreDeclared(listener: () => void): () => void {
  let seen = hasRoot() ? 1 : 0;
  const stop = watch({
    init(_id, type, _trigger, resource) {
      // A FileTest stands for a file that `run()` starts in a process of its own.
      if (type !== "Test" || kindOf(resource) === "FileTest") return;
      seen++;
      // The first is the root. Those after the second are the listener's own, which come before `stop` has its effect.
      if (seen !== 2) return;
      stop();
      isAnyTestDeclared = kindOf(resource) === "Test";
      listener();
    },
  });
  return stop;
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
