// The leak guard for tests. It knows no runner: an adapter tells it when a test and its body begin and end.
import { namesThatDiffer, type Snapshot, valueIn } from "../../host/snapshot.ts";
import { layers } from "../layer.ts";
import { STANDS_DOWN, testLeakError } from "./messages.ts";
import { type Course, judgeObject, judgeVariable } from "./verdict.ts";
import type { Look, SavedLook, WatchedEnv } from "./watched_env.ts";

export interface TestStart {
  /** For a runner in which tests nest, as `outer > inner`. */
  readonly name?: string;
  /** The adapter is going to call `bodyBegan`, unless the body does not run. */
  readonly showsBodyStart?: boolean;
  /** Whether tests that the guard cannot see use the environment too. */
  isShared?(): boolean;
}

export interface TestEnd {
  /**
   * Removes the mocks of the environment that the runner would remove later. It is called only if that may matter, and
   * is told whether `process` itself may be one.
   */
  removeEnvMocks?(isProcessReplaced: boolean): void;
  /** Does the same for all mocks. An `afterAll` may need those, so it is called only to spare a test the blame. */
  removeAllMocks?(): void;
  /** It is false if the adapter knows that the test had no `afterEach` or other clean-up. */
  readonly mayHaveCleanedUp?: boolean;
}

/** The watch on one test. */
export interface TestWatch {
  /** Where the adapter sees only the end of each `beforeEach`, it can call this after each. The last call counts. */
  bodyBegan(): void;
  /** The first call counts. */
  bodyEnded(): void;
  /** For once the body has ended. It says whether the test would fail if no clean-up were to follow. */
  isLeakingSoFar(): boolean;
  /** For after the last `afterEach`. It gives the error that the test must fail with, if any, and only once. */
  end(how?: TestEnd): Error | undefined;
  /** For a test that did not run, or that is watched in another way. */
  drop(): void;
}

interface RunningTest extends TestStart {
  readonly before: SavedLook;
  /** The values of `before` as they were first, if `excuseInDoubt` may have changed them since. */
  unexcused?: Snapshot;
  bodyStart?: Look;
  bodyEnd?: Look;
  /** Another test ran at the same time. */
  isOverlapped: boolean;
}

interface Outcome {
  /** It says what the test has leaked. */
  readonly error: Error | undefined;
  putBack(): void;
}

export class LeakGuard {
  /** Whether a leak fails its test. */
  private readonly isFatal: boolean;
  private readonly env: WatchedEnv;
  private readonly warn: (message: string) => void;
  private readonly running = new Set<RunningTest>();
  /** The last look from outside any test. */
  private last: Look;
  /** What has been seen outside a test since the setup ran. Only the variables that have changed are listed. */
  private readonly valuesOutside = new Map<string, Set<string | undefined>>();
  private readonly objectsOutside = new WeakSet<object>();

  constructor(env: WatchedEnv, isFatal: boolean, warn: (message: string) => void) {
    this.env = env;
    this.isFatal = isFatal;
    this.warn = warn;
    this.last = env.look();
    this.objectsOutside.add(this.last.object);
  }

  /** For before the first `beforeEach`. */
  begin(start: TestStart = {}): TestWatch {
    const { env, running } = this;
    const test: RunningTest = { ...start, before: env.save(), isOverlapped: false };
    if (running.size === 0) this.noteOutside(test.before);

    const isSubtest = [...running].every((other) => test.name?.startsWith(`${other.name} > `));
    running.add(test);
    if (!isSubtest) running.forEach((each) => each.isOverlapped = true);

    return {
      bodyBegan() {
        if (running.has(test) && !test.bodyEnd) test.bodyStart = env.look();
      },
      bodyEnded() {
        if (running.has(test)) test.bodyEnd ??= env.look();
      },
      isLeakingSoFar: () => this.isLeakingSoFar(test),
      end: (how = {}) => this.end(test, how),
      drop() {
        running.delete(test);
      },
    };
  }

  /** What changes until the result is called is no running test's doing. */
  excuse(): () => void {
    return this.env.excuse((from) => [...this.running].flatMap((test) => looksToExcuse(test, from)));
  }

  /** The same, for code that may be working for a running test. That test may then take the change back. */
  excuseInDoubt(): () => void {
    for (const test of this.running) test.unexcused ??= { ...test.before.values };
    return this.excuse();
  }

  /** Warns that tests overlap, unless they keep to `isolateEnv` and leave the shared environment as it was. */
  standDown(): void {
    const isHarmless = layers.storage !== undefined && !this.env.differs(this.last, this.env.look());
    if (!isHarmless) this.warn(STANDS_DOWN);
  }

  private isLeakingSoFar(test: RunningTest): boolean {
    if (!this.isFatal || !test.bodyEnd) return false;
    return this.judge(test, test.bodyEnd, { mayHaveCleanedUp: false }).error !== undefined;
  }

  private noteOutside(look: Look): void {
    for (const name of namesThatDiffer(this.last.values, look.values)) {
      const values = this.valuesOutside.get(name) ?? new Set([valueIn(this.last.values, name)]);
      values.add(valueIn(look.values, name));
      this.valuesOutside.set(name, values);
    }
    this.objectsOutside.add(look.object);
    this.last = look;
  }

  /** Whether the body has left something that may be a mock. Removed later, that would undo what has been put back. */
  private needsEarlyCleanUp({ before, bodyStart = before }: RunningTest, after: Look): boolean {
    if (after.object !== before.object) return after.object !== bodyStart.object;
    return this.env.differs(bodyStart, after);
  }

  private end(test: RunningTest, how: TestEnd): Error | undefined {
    if (!this.running.has(test)) return undefined;
    this.running.delete(test);
    if (test.isOverlapped) {
      this.standDown();
      return undefined;
    }

    let after = this.env.look();
    // Asked after the look, so that whoever changed something has made themselves known.
    if (test.isShared?.()) return undefined;
    if (!this.env.differs(test.before, after)) {
      // Most tests end here. What is behind `process.env` may still have changed.
      this.env.putBackBehind(test.before);
      return undefined;
    }
    if (how.removeEnvMocks && this.needsEarlyCleanUp(test, after)) {
      test.bodyEnd ??= after;
      how.removeEnvMocks(this.env.isProcessReplaced());
      after = this.env.look();
    }

    let outcome = this.judge(test, after, how);
    if (how.removeAllMocks && this.isFatal && outcome.error) {
      how.removeAllMocks();
      outcome = this.judge(test, this.env.look(), how);
    }
    outcome.putBack();
    return this.isFatal ? outcome.error : undefined;
  }

  private judge(test: RunningTest, after: Look, { mayHaveCleanedUp = true }: TestEnd): Outcome {
    const { env } = this;
    const { before } = test;
    const knowsBodyStart = test.showsBodyStart === true;
    const knowledge = { knowsBodyStart, knowsBodyEnd: test.bodyEnd !== undefined, mayHaveCleanedUp };
    const bodyEnd = test.bodyEnd ?? after;
    // A body that never began has changed nothing.
    const bodyStart = knowsBodyStart ? test.bodyStart ?? bodyEnd : before;
    const looks = { before, bodyStart, bodyEnd, after };
    const changed = env.changedNames(before, after);

    const ofObject = judgeObject(mapCourse(looks, (look) => look.object), this.objectsOutside, knowledge);
    if (ofObject !== "leave") {
      const leak = { names: changed, before, after, isReplaced: true };
      return {
        error: ofObject === "leak" ? testLeakError(leak, knowsBodyStart) : undefined,
        putBack: () => env.putBackAll(before, ofObject === "leak"),
      };
    }

    const toLeave: string[] = [];
    const leaked: string[] = [];
    for (const name of changed) {
      const values = mapCourse(looks, (look) => valueIn(look.values, name));
      const outside = new Set([values.before, ...this.valuesOutside.get(name) ?? []]);
      // What was excused may have been the test's own doing after all, which it has now taken back.
      const isAsAtFirst = test.unexcused !== undefined && values.after === valueIn(test.unexcused, name);
      const verdict = isAsAtFirst ? "leave" : judgeVariable(values, outside, knowledge);
      if (verdict === "leave") toLeave.push(name);
      if (verdict === "leak") leaked.push(name);
    }
    return {
      error: testLeakError({ names: leaked, before, after, isReplaced: false }, knowsBodyStart),
      putBack: () => env.putBackValues(before, changed, toLeave),
    };
  }
}

/** A body that has put a copy in the place of `process.env` takes what others write to that copy away with it. */
function looksToExcuse({ before, bodyStart }: RunningTest, now: Look): Look[] {
  if (!bodyStart) return [before];
  return bodyStart.object === now.object ? [before, bodyStart] : [];
}

function mapCourse<T>({ before, bodyStart, bodyEnd, after }: Course<Look>, pick: (look: Look) => T): Course<T> {
  return { before: pick(before), bodyStart: pick(bodyStart), bodyEnd: pick(bodyEnd), after: pick(after) };
}
