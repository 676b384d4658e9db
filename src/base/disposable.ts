/** A change that can be taken back, by `restore()` or at the end of a `using` block. */
export interface Restorable extends Disposable {
  /** Takes the change back. Calling it again does nothing. */
  restore(): void;
}

export function restorable(undo: () => void): Restorable {
  let done = false;
  const restore = (): void => {
    if (done) return;
    done = true;
    undo();
  };
  // A sandbox on Node 20 has no Symbol.dispose, and compilers then look for one of the registered symbols.
  const fallbacks = { [Symbol.for("Symbol.dispose")]: restore, [Symbol.for("nodejs.dispose")]: restore };
  return { restore, ...(Symbol.dispose ? { [Symbol.dispose]: restore } : fallbacks) } as Restorable;
}

/** Gives what `run` gives, and calls `restore` when it has returned or thrown, or when its promise has settled. */
export function whileRunning<T>(run: () => T, restore: () => void): T {
  let waits = false;
  try {
    const result = run();
    waits = typeof (result as PromiseLike<unknown> | undefined)?.then === "function";
    if (!waits) return result;
    // Some promises carry more, such as the `child` of a promisified `exec`.
    const extras = result instanceof Promise ? Object.fromEntries(Object.entries(result)) : {};
    return Object.assign(Promise.resolve(result).finally(restore), extras) as T;
  } finally {
    if (!waits) restore();
  }
}
