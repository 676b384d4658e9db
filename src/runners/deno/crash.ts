// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
const REJECTION = "unhandledrejection";

/**
 * Calls `listener` if the test file is about to end because it threw while it loaded, since it then gets no "unload". It
 * gives the function to call once the file has loaded.
 */
export function onCrashWhileLoading(listener: () => void): () => void {
  function onRejection(event: Event): void {
    // Only the listeners that come later can tell whether the file goes on, so they are asked first.
    event.stopImmediatePropagation();
    removeEventListener(REJECTION, onRejection);
    const { promise, reason } = event as PromiseRejectionEvent;
    const isUnhandled = dispatchEvent(new PromiseRejectionEvent(REJECTION, { promise, reason, cancelable: true }));
    if (!isUnhandled) event.preventDefault();
    if (isUnhandled && process.listenerCount("unhandledRejection") === 0) listener();
    else addEventListener(REJECTION, onRejection);
  }
  addEventListener(REJECTION, onRejection);
  return () => removeEventListener(REJECTION, onRejection);
}
