// node:test makes an async resource of the type "Test" for its root, and for each suite, test and hook. Through
// node:async_hooks those show what no function of node:test does.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import type { HookCallbacks } from "node:async_hooks";
import { builtin } from "../../host/builtin.ts";
import type { Session } from "../adapter.ts";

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
/** The async id of the first resource of node:test that was seen. */
let firstTestId = 0;

/** Such as `Test`, `Suite` or `TestHook`. */
export function kindOf(resource: object): string | undefined {
  return resource.constructor?.name;
}

function watch(callbacks: HookCallbacks, trackPromises = false): () => void {
  // Where Node knows this option, it can spare the program the cost of watching its promises.
  const options = { ...callbacks, trackPromises };
  const watcher = builtin("node:async_hooks").createHook(options).enable();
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
export function whenTestsAreDeclared({ leakGuard }: Session, listener: () => void): () => void {
  let seen = hasRoot() ? 1 : 0;

  function init(id: number, type: string, _trigger: number, resource: object): void {
    // A FileTest stands for a file that `run()` starts in a process of its own.
    if (type !== "Test" || kindOf(resource) === "FileTest") return;
    firstTestId ||= id;
    seen++;
    // The first is the root. Those after the second are the listener's own, which come before `stop` has its effect.
    if (seen !== 2) return;
    stop();
    isAnyTestDeclared = kindOf(resource) === "Test";
    listener();
  }

  // The leak guard follows the promises that the file makes meanwhile, and only one that is watched gets an async id.
  const stop = watch({ init }, leakGuard !== undefined);
  return stop;
}

/** Whether a promise, a timer or the like was made before the file declared anything. */
export function isOlderThanTests(id: number): boolean {
  return id < firstTestId;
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
