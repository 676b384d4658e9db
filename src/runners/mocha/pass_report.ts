// Mocha reports a pass before the test's afterEach hooks run. Only after those is it known whether the test has leaked, so
// the report of a test that may have is held back. What a suite prints must keep its order all the same.
import type { MochaRunner, Test } from "./runner.ts";

function realWrite(stdout: NodeJS.WriteStream): NodeJS.WriteStream["write"] {
  return Object.getPrototypeOf(stdout).write;
}

/**
 * Patches `process.stdout.write` to call `report` first, since a stream has no event that comes before its output. It
 * gives the function that calls `report` now, and takes the patch away.
 */
function patchStdout(stdout: NodeJS.WriteStream, report: () => void): () => void {
  const wasOwn = Object.hasOwn(stdout, "write");
  let hasReported = false;

  function write(...values: unknown[]): boolean {
    reportAndRemove();
    return Reflect.apply(realWrite(stdout), stdout, values);
  }

  /** A spy that a hook has put over the patch would not have seen the report without testenv. */
  function reportPastSpies(): void {
    hasReported = true;
    const latest = stdout.write;
    stdout.write = realWrite(stdout);
    report();
    stdout.write = latest;
  }

  function reportAndRemove(): void {
    if (!hasReported) reportPastSpies();
    // Under a spy the patch has to stay. It is removed at the first write after the spy has gone.
    if (stdout.write !== write) return;
    if (wasOwn) stdout.write = realWrite(stdout);
    else Reflect.deleteProperty(stdout, "write");
  }

  stdout.write = write;
  return reportAndRemove;
}

/** What Mocha's reporters note on a test as it passes, and an afterEach can read. */
function speedOf(test: Test): string {
  if (test.duration > test.slow()) return "slow";
  return test.duration > test.slow() / 2 ? "medium" : "fast";
}

/** The report of one test that Mocha has passed. Unless it is held, it goes out at once, and a leak can only follow it. */
export class PassReport {
  private readonly runner: MochaRunner;
  private readonly test: Test;
  private reportThroughPatch: (() => void) | undefined;
  private leak: Error | undefined;
  /** Whether the events of the test's end are still being kept from the reporter. */
  isHeld = false;

  constructor(runner: MochaRunner, test: Test) {
    this.runner = runner;
    this.test = test;
  }

  hold(): void {
    this.isHeld = true;
    this.test.speed = speedOf(this.test);
  }

  /** If anything is printed from now on, the pass is reported first, as it would be without testenv. */
  watchOutput(stdout: NodeJS.WriteStream): void {
    const isStubbed = stdout.write !== realWrite(stdout);
    if (!isStubbed) this.reportThroughPatch = patchStdout(stdout, () => this.report());
  }

  /** For before each hook. If the output is stubbed, there is no way to see the hook print, so the pass goes out now. */
  reportUnlessWatched(): void {
    if (this.isHeld && !this.reportThroughPatch) this.report();
  }

  /** Reports the test as passed, or with `leak` as failed. A pass that is out already can still be followed by that. */
  settle(leak?: Error): void {
    const { runner, test } = this;
    if (this.isHeld) {
      this.leak = leak;
      if (this.reportThroughPatch) this.reportThroughPatch();
      else this.report();
    } else if (leak) {
      if (runner.stats) runner.stats.passes--;
      runner.fail(test, leak, true);
    }
  }

  private report(): void {
    const { runner, test, leak } = this;
    this.isHeld = false;
    if (leak) runner.fail(test, leak, true);
    else runner.emit("pass", test);
    runner.emit("test end", test);
  }
}
