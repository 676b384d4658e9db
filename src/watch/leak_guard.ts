import type { Rules } from "../apply/state.ts";
import { TestEnvError, withoutStack } from "../base/error.ts";
import { listNames } from "../base/text.ts";
import { NameSet } from "../base/name_set.ts";
import { type Environment, environmentsOf, type Host, nameKey } from "../host/host.ts";
import { namesThatDiffer, type Snapshot, valueIn as own } from "../host/snapshot.ts";
import { layers } from "./layer.ts";

/** The watch on one test. */
export interface TestWatch {
  /** For a runner that can tell where the test itself ends and its `afterEach` hooks begin. */
  bodyEnded(): void;
  /**
   * Gives the error that the test must fail with, if any, and only the first time. `cleanUp` is what the runner would
   * do only later, such as restoring its mocks. It is called if the environment differs.
   */
  end(cleanUp?: () => void): Error | undefined;
  /** For a test that did not run. */
  drop(): void;
}

interface RunningTest {
  readonly name: string;
  /** One for each of the host's environments. */
  readonly before: Snapshot[];
  overlapped: boolean;
}

/** Compares the environment after each test with the one before it. */
export class LeakGuard {
  private readonly environments: Environment[];
  private readonly isFatal: boolean;
  private readonly mayLeak: NameSet;
  private readonly warn: (message: string) => void;
  private readonly running = new Set<RunningTest>();
  /** The values that were replaced outside any test, as by a `beforeAll`. An `afterEach` may go back to them. */
  private readonly earlier = new Map<string, Set<string | undefined>>();
  private last: Snapshot[] | undefined;

  constructor(host: Host, { leaks, mayLeak }: Rules, warn: (message: string) => void) {
    this.environments = environmentsOf(host);
    this.isFatal = leaks === "error";
    this.mayLeak = new NameSet(nameKey(host.platform), ["TESTENV_SHOWN", "TESTENV_RUNNING", ...mayLeak]);
    this.warn = warn;
  }

  /** There is nothing to say of tests that keep to `isolateEnv`, and leave the shared environment as it was. */
  standDown(): void {
    if (layers.storage && this.look().every((now, at) => namesThatDiffer(this.last?.[at] ?? now, now).length === 0)) {
      return;
    }
    this.warn(
      "Tests share the environment at the same time, so the leak guard cannot tell them apart and stands down for them. " +
        "Give each its own with isolateEnv(), or run them in turn.",
    );
  }

  /** Looks at the environment between tests. */
  mark(): Snapshot[] {
    const now = this.look();
    if (this.running.size > 0) return now;
    this.last?.forEach((last, at) => {
      for (const name of namesThatDiffer(last, now[at])) {
        this.earlier.set(name, (this.earlier.get(name) ?? new Set()).add(own(last, name)));
      }
    });
    return this.last = now;
  }

  /** What changes until the result is called is no running test's doing. */
  excuse(): () => void {
    let from: Snapshot[] | undefined = this.look();
    return () => {
      const now = this.look();
      from?.forEach((snapshot, at) => {
        for (const name of namesThatDiffer(snapshot, now[at])) {
          for (const { before } of this.running) before[at][name] = own(now[at], name);
        }
      });
      from = undefined;
    };
  }

  /**
   * Starts to watch a test. `name` is given where tests nest, as `outer > inner`. `isShared` tells whether tests that
   * the guard cannot see use the environment too.
   */
  begin(name = "", isShared?: () => boolean): TestWatch {
    const { running } = this;
    const overlaps = [...running].some((other) => !name.startsWith(`${other.name} > `));
    const test: RunningTest = { name, before: this.mark(), overlapped: false };
    running.add(test);
    if (overlaps) { for (const each of running) each.overlapped = true; }
    const undoneByBody = new Map<string, string | undefined>();

    return {
      drop: () => void running.delete(test),
      bodyEnded: () => {
        if (this.earlier.size === 0 || !running.has(test) || test.overlapped || isShared?.()) return;
        // Put back now, so that the end shows whether an afterEach takes the value back too.
        this.forEachChange(test, (name, now, env, before) => {
          if (!this.earlier.get(name)?.has(now)) return;
          undoneByBody.set(name, now);
          env.set(name, before);
        });
      },
      end: (cleanUp) => {
        if (!running.delete(test)) return undefined;
        if (test.overlapped) return void this.standDown();
        let differs = false;
        const now = this.forEachChange(test, () => differs = true);
        // Asked after the look, so that whoever changed something has made themselves known.
        if (isShared?.()) return undefined;
        this.last = now;
        if (differs) cleanUp?.();
        return differs || undoneByBody.size > 0 ? this.putBack(test, undoneByBody) : undefined;
      },
    };
  }

  private look(): Snapshot[] {
    return this.environments.map((env) => env.snapshot());
  }

  private forEachChange(
    { before }: RunningTest,
    visit: (name: string, now: string | undefined, env: Environment, before: string | undefined) => void,
  ): Snapshot[] {
    const now = this.look();
    this.environments.forEach((env, at) => {
      for (const name of namesThatDiffer(before[at], now[at])) {
        if (!this.mayLeak.has(name)) visit(name, own(now[at], name), env, own(before[at], name));
      }
    });
    return now;
  }

  private putBack(test: RunningTest, leaked: Map<string, string | undefined>): Error | undefined {
    this.forEachChange(test, (name, now, env, before) => {
      if (this.earlier.get(name)?.has(now)) return void leaked.delete(name);
      leaked.set(name, now);
      env.set(name, before);
    });
    this.last = this.look();
    if (leaked.size === 0 || !this.isFatal) return undefined;
    const how = (name: string): string =>
      leaked.get(name) === undefined
        ? "removed"
        : test.before.every((each) => own(each, name) === undefined)
        ? "added"
        : "changed";
    const names = listNames([...leaked.keys()].sort().map((name) => `${name} (${how(name)})`));
    const fix = "Use withEnv() or stubEnv(), clean up in afterEach, or give it may_leak = true.";
    return withoutStack(new TestEnvError(`testenv: this test leaked ${names}. ${fix}`));
  }
}
