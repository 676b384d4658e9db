import { sharedState } from "../base/shared_state.ts";

/** Marks the exit listener of any copy of this code. */
const IS_OURS = Symbol.for("testenv.exit");

/** Adds the one exit listener that serves all of testenv, and keeps it behind the listeners that others add. */
function listenLast(real: NodeJS.Process, listeners: (() => void)[]): void {
  // Taken now, before a test can fake it.
  const later = Promise.resolve();
  let isMoveDue = false;

  function runLastOnExit(): void {
    // A handler that was added just before process.exit() is still to come, and may need what the listeners remove.
    // It is left for a later run.
    if (isMoveDue) return;
    for (const listener of listeners) listener();
  }

  function moveToEnd(): void {
    isMoveDue = false;
    real.off("exit", runLastOnExit);
    real.on("exit", runLastOnExit);
  }

  Reflect.set(runLastOnExit, IS_OURS, true);
  real.on("exit", runLastOnExit);
  // Node tells of a listener before it adds it.
  real.on("newListener", (event, listener) => {
    // Another copy of this code would answer each move with one of its own.
    if (event !== "exit" || IS_OURS in listener) return;
    isMoveDue = true;
    later.then(moveToEnd);
  });
}

/** Calls `listener` after the process's other exit handlers. Of those given here, the last one given runs first. */
export function afterExitHandlers(real: NodeJS.Process, listener: () => void): void {
  const listeners = sharedState<(() => void)[]>("at exit", () => []);
  listeners.unshift(listener);
  if (listeners.length === 1) listenLast(real, listeners);
}
