// node:test makes its root just before the first suite, test or hook. The root then listens to `beforeExit`, to print the
// report. Waiting for that listener changes nothing in a plain script.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up

const HARNESS = "internal/test_runner/harness";
const EVENTS_OF_ROOT = ["uncaughtException", "unhandledRejection", "beforeExit"];

function isNodeTestLoaded(): boolean {
  const { moduleLoadList = [] } = process as { moduleLoadList?: string[] };
  return moduleLoadList.includes(`NativeModule ${HARNESS}`);
}

/** Patches `Error` while one stack is read, since a program may have shortened or filtered its stacks. */
function isCalledByNodeTest(): boolean {
  const { stackTraceLimit, prepareStackTrace } = Error;
  const hasFormat = "prepareStackTrace" in Error;
  Reflect.set(Error, "stackTraceLimit", 20);
  if (hasFormat) Reflect.set(Error, "prepareStackTrace", undefined);
  const { stack = "" } = new Error();
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  if (hasFormat) Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
  return stack.includes(`node:${HARNESS}`);
}

/** Whether an earlier preload has made the root, by declaring something. */
export function hasRoot(): boolean {
  const hasListeners = EVENTS_OF_ROOT.every((event) => process.listenerCount(event) > 0);
  return hasListeners && isNodeTestLoaded();
}

/**
 * Calls `listener` once the root has been made. If the program removes all listeners before that, the wait cannot go on,
 * and `listener` is called at once. It gives a function that stops the wait.
 */
export function waitForRoot(listener: (isRootMade: boolean) => void): () => void {
  // Taken now, since a test file may replace the global.
  const real = process;

  function stop(): void {
    real.off("removeListener", onRemoved);
    real.off("newListener", onAdded);
  }

  function onAdded(event: string | symbol): void {
    if (event !== "beforeExit" || !isCalledByNodeTest()) return;
    stop();
    listener(true);
  }

  function onRemoved(_event: string | symbol, removed: unknown): void {
    if (removed !== onAdded) return;
    stop();
    listener(false);
  }

  real.on("removeListener", onRemoved);
  real.on("newListener", onAdded);
  return stop;
}
