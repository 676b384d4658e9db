// Tests can start while their file waits at a top-level await, or in an async `describe`. The file then goes on beside
// them, and what it sets is no test's doing. So its code is followed from one await to the next.
import { builtin } from "../../host/builtin.ts";
import { kindOf } from "./events.ts";

/** A stretch of the file's code, up to its next await. */
interface Step {
  /** The async ids of the promises that it has made. */
  readonly promises: number[];
  hasDeclared: boolean;
}

function newStep(): Step {
  return { promises: [], hasDeclared: false };
}

/**
 * To be called as the file declares something. `onTurn` is then told each time that the turn passes to the file's own
 * code, and each time that it passes to any other.
 */
export function followModuleCode(onTurn: (isModules: boolean) => void): void {
  const { createHook, executionAsyncResource } = builtin("node:async_hooks");
  /** The promises whose callbacks go on with the file's code. */
  const awaited = new Set<number>();
  /** What is running, with the innermost last. Other code than the file's has no step. */
  const calls: (Step | undefined)[] = [{ promises: [], hasDeclared: true }];
  let isModulesTurn = true;

  function tellOfTurn(): void {
    const isModules = calls.at(-1) !== undefined;
    if (isModules === isModulesTurn) return;
    isModulesTurn = isModules;
    onTurn(isModules);
  }

  /** node:test's own code starts from the file's too. It shows itself by calling a test or a hook that it did not declare. */
  function dropIfRunners(caller: Step): void {
    if (caller.hasDeclared) return;
    for (const id of caller.promises) awaited.delete(id);
    calls[calls.length - 1] = undefined;
  }

  function stepFor(id: number): Step | undefined {
    if (awaited.delete(id)) return newStep();
    const caller = calls.at(-1);
    if (!caller) return undefined;
    const kind = kindOf(executionAsyncResource());
    if (kind === "Suite") return newStep();
    if (kind === "Test" || kind === "TestHook") dropIfRunners(caller);
    return undefined;
  }

  createHook({
    init(id, type) {
      const step = calls.at(-1);
      if (!step) return;
      if (type === "Test") step.hasDeclared = true;
      if (type !== "PROMISE") return;
      step.promises.push(id);
      awaited.add(id);
    },
    before(id) {
      calls.push(stepFor(id));
      tellOfTurn();
    },
    after() {
      // The step that is running now began unseen, so its end leaves nothing to take away.
      if (calls.length > 1) calls.pop();
      else calls[0] = undefined;
      tellOfTurn();
    },
  }).enable();

  // Node may not tell of that step's end either.
  Promise.resolve().then(() => {
    calls[0] = undefined;
  });
}
