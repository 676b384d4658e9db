// The leak check for tests. It looks at the environment at each point of a test, and judges the test at its end.
import { quote } from "../../base/text.ts";
import { showPath } from "../../host/show_path.ts";
import type { Events, OtherCode, Test, TestEnd } from "../events.ts";
import { judgeTest, type Outcome, type TestLooks } from "./judge_test.ts";
import { type LeakCheck, report } from "./leak_check.ts";
import { describeTestLeak, TESTS_OVERLAP } from "./messages.ts";
import { OutsideTests } from "./outside_tests.ts";
import type { Look } from "./watched_env.ts";

interface RunningTest extends TestLooks {
  /** Another test ran at the same time. */
  isOverlapped: boolean;
}

/** An error stands beside its test, but a warning has to say which test it means. */
function subjectOf({ host, mode, testFile }: LeakCheck, { name, file = testFile, showsBodyStart }: Test): string {
  const named = name ? `The test ${quote(name)}` : "A test";
  const placed = file ? `${named} in ${showPath(host, file)}` : named;
  const test = mode === "warn" ? placed : "this test";
  return showsBodyStart ? test : `${test} or its beforeEach`;
}

function isInside({ parent }: Test, other: Test): boolean {
  return parent !== undefined && (parent === other || isInside(parent, other));
}

/** A body that has put a copy in the place of `process.env` takes what others write to that copy away with it. */
function looksBefore({ before, bodyStart }: RunningTest, now: Look): Look[] {
  if (!bodyStart) return [before];
  return bodyStart.object === now.object ? [before, bodyStart] : [];
}

export function checkTests(check: LeakCheck): Events {
  const { env, mode } = check;
  const running = new Map<Test, RunningTest>();
  const ignored = new WeakMap<OtherCode, () => void>();
  const outside = new OutsideTests(env.look());

  function testStarts(test: Test): void {
    const before = env.save();
    if (running.size === 0) outside.note(before);
    const isSubtest = [...running.keys()].every((other) => isInside(test, other));
    running.set(test, { before, knowsBodyStart: test.showsBodyStart === true, isOverlapped: false });
    if (!isSubtest) running.forEach((each) => each.isOverlapped = true);
  }

  /** Whether the body has left something that may be a mock. Removed later, that would undo what has been put back. */
  function mayHaveLeftMock({ before, bodyStart = before }: RunningTest, after: Look): boolean {
    if (after.object !== before.object) return after.object !== bodyStart.object;
    return env.differs(bodyStart, after);
  }

  function judgeWithoutMocks(looks: RunningTest, withMocks: Look, how: TestEnd): Outcome {
    const { removeEnvMocks, removeAllMocks, mayHaveCleanedUp = true } = how;
    const judge = (after: Look): Outcome => judgeTest(env, outside, looks, { after, mayHaveCleanedUp });
    const removesMocks = removeEnvMocks && mayHaveLeftMock(looks, withMocks);
    if (removesMocks) {
      looks.bodyEnd ??= withMocks;
      removeEnvMocks(env.isProcessReplaced());
    }

    const outcome = judge(removesMocks ? env.look() : withMocks);
    const wouldFail = mode === "error" && describeTestLeak("", outcome.leak) !== undefined;
    if (!wouldFail || !removeAllMocks) return outcome;
    removeAllMocks();
    return judge(env.look());
  }

  function testEnded(test: Test, how: TestEnd = {}): Error | undefined {
    const looks = running.get(test);
    if (!looks) return undefined;
    running.delete(test);
    const after = env.look();
    const hasChanged = env.differs(looks.before, after);
    // Asked after the look, so that whoever changed something has made themselves known.
    if (looks.isOverlapped || test.isShared?.()) {
      if (hasChanged) check.warn(TESTS_OVERLAP);
      return undefined;
    }
    if (!hasChanged) {
      // Most tests end here. What is behind `process.env` may still have changed.
      if (mode !== "warn") env.putBackBehind(looks.before);
      return undefined;
    }

    const { leak, putBack } = judgeWithoutMocks(looks, after, how);
    if (mode !== "warn") putBack();
    return report(check, describeTestLeak(subjectOf(check, test), leak));
  }

  function otherCodeStarts(code: OtherCode): void {
    if (running.size === 0) return;
    if (code.owner === "unknown") running.forEach((looks) => looks.atFirst ??= { ...looks.before.values });
    ignored.set(code, env.ignoreChanges((now) => [...running.values()].flatMap((looks) => looksBefore(looks, now))));
  }

  return {
    testStarts,
    bodyStarts(test) {
      const looks = running.get(test);
      if (looks && !looks.bodyEnd) looks.bodyStart = env.look();
    },
    bodyEnded(test) {
      const looks = running.get(test);
      if (looks) looks.bodyEnd ??= env.look();
    },
    testEnded,
    testDropped: (test) => void running.delete(test),
    otherCodeStarts,
    otherCodeEnded: (code) => ignored.get(code)?.(),
  };
}
