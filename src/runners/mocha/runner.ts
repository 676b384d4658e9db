import { builtin } from "../../host/builtin.ts";
import { programPath } from "../adapter.ts";

/** A test, a suite or a hook. */
export interface Runnable {
  readonly file?: string;
  readonly parent?: Runnable;
}

export interface Test extends Runnable {
  readonly duration: number;
  speed?: string;
  slow(): number;
}

export interface MochaRunner {
  readonly suite?: Runnable;
  readonly stats?: { passes: number };
  emit(event: string, ...args: unknown[]): boolean;
  /** Without `force`, it passes over a test that an afterEach has marked as skipped. */
  fail(test: Runnable, error: Error, force?: boolean): void;
  hookUp(name: string, next: (...results: unknown[]) => void): void;
}

interface MochaModule {
  readonly Hook: new () => object;
  readonly Runner: { readonly prototype: Partial<MochaRunner> };
}

/** The prototype of the `Runner` of the copy of Mocha that is running `hook`, if it has what the patch needs. */
export function findRunnerPrototype(hook: object, cwd: string): MochaRunner | undefined {
  for (const from of [programPath(), cwd]) {
    try {
      const real = builtin("node:fs").realpathSync(from);
      const { Hook, Runner: { prototype } }: MochaModule = builtin("node:module").createRequire(`${real}/`)("mocha");
      if (hook instanceof Hook && prototype.hookUp && prototype.fail) return prototype as MochaRunner;
    } catch {
      // It cannot be found from there.
    }
  }
  return undefined;
}

export interface RunnerListener {
  /** Called before the runner emits an event. It can keep the event back. */
  onEvent(runner: MochaRunner, event: string, subject: Runnable): "emit" | "hold back";
  /** Called when the last `afterEach` of a test has run. */
  onTestOver(): void;
}

/**
 * Patches `emit` and `hookUp` of Mocha's exported `Runner`, and gives the function that takes the patch away. A hook has
 * no way to its runner. Mocha also reports a pass before any afterEach runs, and ends the run if one throws
 * (https://github.com/mochajs/mocha/issues/1635), so a leak can fail its test only if that report is held back.
 */
export function patchMochaRunner(prototype: MochaRunner, rootSuite: unknown, listener: RunnerListener): () => void {
  const { emit, hookUp } = prototype;
  // A test may start a runner of its own.
  let ours: MochaRunner | undefined;

  prototype.emit = function (event, ...args) {
    if (this.suite === rootSuite) ours ??= this;
    if (this === ours && listener.onEvent(this, event, args[0] as Runnable) === "hold back") return true;
    return emit.call(this, event, ...args);
  };
  prototype.hookUp = function (name, next) {
    hookUp.call(this, name, (...results) => {
      if (this === ours) listener.onTestOver();
      next(...results);
    });
  };
  return () => Object.assign(prototype, { emit, hookUp });
}
