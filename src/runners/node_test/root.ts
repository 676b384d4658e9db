// node:test makes its root just before the first suite, test or hook. The root then listens to `beforeExit`, to print the
// report. That listener is the only sign of it which costs a plain script nothing.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up

const HARNESS = "internal/test_runner/harness";
const EVENTS_OF_ROOT = ["uncaughtException", "unhandledRejection", "beforeExit"];

function isNodeTestLoaded(): boolean {
  const { moduleLoadList = [] } = process as { moduleLoadList?: string[] };
  return moduleLoadList.includes(`NativeModule ${HARNESS}`);
}

/** A program may have shortened or filtered its stacks, so Node's own settings are put back while this one is read. */
function isCalledByNodeTest(): boolean {
  const { stackTraceLimit, prepareStackTrace } = Error;
  Reflect.set(Error, "stackTraceLimit", 20);
  if (prepareStackTrace) Reflect.set(Error, "prepareStackTrace", undefined);
  const { stack = "" } = new Error();
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  if (prepareStackTrace) Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
  return stack.includes(`node:${HARNESS}`);
}

/** Whether an earlier preload has made the root, by declaring something. */
export function hasRoot(): boolean {
  const hasListeners = EVENTS_OF_ROOT.every((event) => process.listenerCount(event) > 0);
  return hasListeners && isNodeTestLoaded();
}

/** Calls `listener` once the root has been made. It gives a function that stops the wait. */
export function whenRootIsMade(listener: () => void): () => void {
  // Taken now, since a test file may replace the global.
  const real = process;

  function stop(): void {
    real.off("newListener", onNewListener);
  }

  function onNewListener(event: string | symbol): void {
    if (event !== "beforeExit" || !isCalledByNodeTest()) return;
    stop();
    listener();
  }

  real.on("newListener", onNewListener);
  return stop;
}
