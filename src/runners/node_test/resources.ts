// node:test makes an async resource of the type "Test" for its root, and for each suite, test and hook. Through
// node:async_hooks those show what no function of node:test does.
import type { HookCallbacks } from "node:async_hooks";
import { builtin } from "../../host/builtin.ts";
import { hasRoot, waitForRoot } from "./root.ts";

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

function watchForFirstTest(listener: () => void, isRootMade: boolean): () => void {
  let seen = isRootMade ? 1 : 0;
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

/**
 * Calls `listener` as the first suite, test or hook is being declared. Hooks that it adds reach that one too. Adding one
 * any earlier would make a file with no tests print a report. It gives a function that stops the wait.
 */
export function whenTestsAreDeclared(listener: () => void): () => void {
  return watchForFirstTest(listener, hasRoot());
}

/**
 * The same, for a program that may well be a plain script. Under Node 20 and 22 a watch adds symbols to each promise,
 * which such a script would print. So the watch starts as late as it can.
 */
export function whenScriptDeclaresTests(listener: () => void): () => void {
  if (hasRoot()) return watchForFirstTest(listener, true);
  let stop = waitForRoot((isRootMade) => {
    stop = watchForFirstTest(listener, isRootMade);
  });
  return () => stop();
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
