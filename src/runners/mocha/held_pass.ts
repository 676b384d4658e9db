// Mocha reports a pass before the test's afterEach hooks run. Only after those is it known whether the test has leaked, so
// the report of a test that may have is held back. What a suite prints must keep its order all the same.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { IS_NODE } from "../../host/runtime.ts";
import type { MochaRunner, Runnable } from "./runner.ts";

/** The console of Bun and Deno does not go through `process.stdout`, and a test's stub of `write` must be left alone. */
function canPatchStdout(): boolean {
  return IS_NODE && !Object.hasOwn(process.stdout, "write");
}

/**
 * Patches `process.stdout.write` to call `listener` first, since a stream has no event that comes before its output. It
 * gives the function that takes the patch away.
 */
function patchStdout(listener: () => void): () => void {
  const { stdout } = process;
  function write(...values: unknown[]): boolean {
    listener();
    return Reflect.apply(Object.getPrototypeOf(stdout).write, stdout, values);
  }
  stdout.write = write;
  return () => {
    if (stdout.write === write) Reflect.deleteProperty(stdout, "write");
  };
}

export class HeldPass {
  private readonly runner: MochaRunner;
  private readonly test: Runnable;
  private removePatch: (() => void) | undefined;
  /** Whether the events of the test's end are still being kept from the reporter. */
  isHeld = true;

  constructor(runner: MochaRunner, test: Runnable) {
    this.runner = runner;
    this.test = test;
  }

  /** For before each hook. If that prints something, the pass is reported first, as it would be without testenv. */
  reportBeforeOutput(): void {
    if (!this.isHeld || this.removePatch) return;
    if (canPatchStdout()) this.removePatch = patchStdout(() => this.settle());
    else this.settle();
  }

  /** Reports the test as passed, or with `leak` as failed. A pass that is out already can still be followed by that. */
  settle(leak?: Error): void {
    const { runner, test, isHeld } = this;
    this.isHeld = false;
    this.removePatch?.();
    if (leak) runner.fail(test, leak);
    else if (isHeld) runner.emit("pass", test);
    if (isHeld) runner.emit("test end", test);
  }
}
