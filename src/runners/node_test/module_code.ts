// Tests can start while their file waits at a top-level await, or in an async `describe`. The file then goes on beside
// them, and what it sets is no test's doing. So its code is followed through the promises and callbacks that it makes.
import { builtin } from "../../host/builtin.ts";
import { kindOf } from "./resources.ts";

/** A stretch of the file's code that runs without a pause. */
interface Step {
  /** The async ids of the promises, timers and the like that it has made. */
  readonly made: number[];
  /** It has declared a suite, a test or a hook. */
  hasDeclared: boolean;
}

function newStep(): Step {
  return { made: [], hasDeclared: false };
}

/**
 * To be called as the file declares something. `onTurn` is then told each time that the turn passes to the file's own
 * code, and each time that it passes to any other.
 */
export function followModuleCode(onTurn: (isModules: boolean) => void): void {
  const { createHook, executionAsyncResource } = builtin("node:async_hooks");
  /** The async ids whose callbacks go on with the file's code. */
  const awaited = new Set<number>();
  /** The step that is running now began unseen, so it is not among the calls. It is over by the next microtask. */
  let firstStep: Step | undefined = { made: [], hasDeclared: true };
  /** What is running, with the innermost last. Other code than the file's has no step. */
  const calls: (Step | undefined)[] = [];
  let isModulesTurn = true;

  function currentStep(): Step | undefined {
    return calls.length > 0 ? calls.at(-1) : firstStep;
  }

  function tellOfTurn(): void {
    const isModules = currentStep() !== undefined;
    if (isModules === isModulesTurn) return;
    isModulesTurn = isModules;
    onTurn(isModules);
  }

  /**
   * The file's call of `test()` makes promises too, and through those node:test goes on to run the hooks and the test.
   * So a step that runs a test or a hook, and has declared none, is node:test's own. It is followed no further.
   */
  function dropIfOfNodeTest(caller: Step): void {
    if (caller.hasDeclared) return;
    for (const id of caller.made) awaited.delete(id);
    calls[calls.length - 1] = undefined;
  }

  function stepFor(id: number): Step | undefined {
    if (awaited.delete(id)) return newStep();
    const caller = currentStep();
    if (!caller) return undefined;
    const kind = kindOf(executionAsyncResource());
    if (kind === "Suite") return newStep();
    if (kind === "Test" || kind === "TestHook") dropIfOfNodeTest(caller);
    return undefined;
  }

  createHook({
    init(id, type) {
      const step = currentStep();
      if (!step) return;
      if (type === "Test") {
        step.hasDeclared = true;
      } else {
        step.made.push(id);
        awaited.add(id);
      }
    },
    before(id) {
      calls.push(stepFor(id));
      tellOfTurn();
    },
    after() {
      calls.pop();
      tellOfTurn();
    },
  }).enable();

  Promise.resolve().then(() => {
    firstStep = undefined;
  });
}
