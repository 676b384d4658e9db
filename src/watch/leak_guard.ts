import { TestEnvError, withoutStack } from "../base/error.ts";
import { listNames } from "../base/text.ts";
import type { Leaks } from "../config/types.ts";
import { type Environment, environmentsOf, type Host, printWarning } from "../host/host.ts";

type Snapshot = Record<string, string | undefined>;

/** Ends the watch on a test. It gives the error that the test must fail with, if any, and only the first time. */
export type EndOfTest = () => Error | undefined;

/** Compares the environment after each test with the one before it. */
export interface LeakGuard {
  /**
   * Starts to watch a test. `name` is given where tests nest, as `outer > inner`. `isShared` tells whether tests that
   * the guard cannot see use the environment too.
   */
  begin(name?: string, isShared?: () => boolean): EndOfTest;
  warnOfOverlap(): void;
}

interface RunningTest {
  readonly name: string;
  overlapped: boolean;
}

const own = (snapshot: Snapshot, name: string): string | undefined =>
  Object.hasOwn(snapshot, name) ? snapshot[name] : undefined;

/** Puts the environment back, and gives the names that had changed. */
function putBack(env: Environment, before: Snapshot, after: Snapshot): string[] {
  const names = Object.keys(before).filter((name) => own(after, name) !== before[name])
    .concat(Object.keys(after).filter((name) => !Object.hasOwn(before, name)));
  for (const name of names) env.set(name, own(before, name));
  return names;
}

export function createLeakGuard(host: Host, mode: Leaks): LeakGuard {
  const environments = environmentsOf(host);
  const running = new Set<RunningTest>();
  let warned = false;
  // A missing permission must stop the run now, and not fail each test.
  if (!host.env.allows()) host.env.snapshot();

  function warnOfOverlap(): void {
    if (warned) return;
    warned = true;
    printWarning(
      host,
      "Tests share the environment at the same time, so the leak guard cannot tell them apart and stands down for them. " +
        "Run them in turn to have it back.",
    );
  }

  function begin(name = "", isShared?: () => boolean): EndOfTest {
    const test: RunningTest = { name, overlapped: false };
    const overlaps = [...running].some((other) => !name.startsWith(`${other.name} > `));
    running.add(test);
    if (overlaps) {
      for (const each of running) each.overlapped = true;
      warnOfOverlap();
    }
    const before = environments.map((env) => env.snapshot());

    return () => {
      if (!running.delete(test) || test.overlapped) return undefined;
      const after = environments.map((env) => env.snapshot());
      // Asked after the look, so that whoever changed something has made themselves known.
      if (isShared?.()) return undefined;
      const [leaked] = environments.map((env, index) => putBack(env, before[index], after[index]));
      if (leaked.length === 0 || mode !== "error") return undefined;
      const fix = "Use withEnv() or stubEnv(), or clean up in afterEach.";
      return withoutStack(new TestEnvError(`testenv: this test leaked ${listNames(leaked.sort())}. ${fix}`));
    };
  }

  return { begin, warnOfOverlap };
}

export function failOnLeak(end: EndOfTest | undefined): void {
  const error = end?.();
  if (error) throw error;
}

export interface EachHooks {
  beforeEach(hook: () => void): void;
  afterEach(hook: () => void): void;
}

/** For a runner that has nothing better than these two hooks. */
export function guardWithHooks(guard: LeakGuard, hooks: EachHooks, name?: string, isShared?: () => boolean): void {
  const ends: EndOfTest[] = [];
  hooks.beforeEach(() => void ends.push(guard.begin(name, isShared)));
  hooks.afterEach(() => failOnLeak(ends.shift()));
}
