// node:test makes its root just before the first suite, test or hook. The root then listens to `beforeExit`, to print the
// report. Unlike an async hook, a wait for that listener does not change what a plain script prints.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up

const HARNESS = "internal/test_runner/harness";

/** The root listens to these two events first, and then to `beforeExit`. */
function hasSignsOfRoot(): boolean {
  if (process.listenerCount("uncaughtException") === 0) return false;
  if (process.listenerCount("unhandledRejection") === 0) return false;
  const { moduleLoadList = [] } = process as { moduleLoadList?: string[] };
  return moduleLoadList.includes(`NativeModule ${HARNESS}`);
}

/**
 * Patches `Error` while one stack is read, since a program may have shortened or filtered its stacks. It can go once
 * node:test tells whether a process has tests
 * (https://github.com/nodejs/node/blob/main/lib/internal/test_runner/harness.js).
 */
function readWholeStack(): string {
  const { stackTraceLimit, prepareStackTrace } = Error;
  const hasFormat = "prepareStackTrace" in Error;
  Reflect.set(Error, "stackTraceLimit", 20);
  if (hasFormat) Reflect.set(Error, "prepareStackTrace", undefined);
  const { stack } = new Error();
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  if (hasFormat) Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
  return String(stack);
}

/** For while a listener for `beforeExit` is being added. A program can show the same signs, so the stack is asked first. */
function isAddedByRoot(): boolean {
  const stack = readWholeStack();
  const showsNodesFrames = stack.includes("node:events");
  return showsNodesFrames ? stack.includes(`node:${HARNESS}`) : hasSignsOfRoot();
}

/** Whether an earlier preload has made the root, by declaring something. */
export function hasRoot(): boolean {
  return process.listenerCount("beforeExit") > 0 && hasSignsOfRoot();
}

/**
 * Calls `listener` with true once the root has been made. If the program removes all listeners before that, the wait
 * cannot go on, and `listener` is called with false. It gives a function that stops the wait.
 */
export function waitForRoot(listener: (isRootMade: boolean) => void): () => void {
  // Taken now, since a test file may replace the global.
  const real = process;

  function stop(): void {
    real.off("removeListener", onRemoved);
    real.off("newListener", onAdded);
  }

  function onAdded(event: string | symbol): void {
    if (event !== "beforeExit" || !isAddedByRoot()) return;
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
