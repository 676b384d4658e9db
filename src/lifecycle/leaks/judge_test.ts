// Applies the definition of a leak to all that one test has changed.
import { type Snapshot, valueIn } from "../../host/snapshot.ts";
import type { Leak } from "./messages.ts";
import type { OutsideTests } from "./outside_tests.ts";
import { type Course, judgeObject, judgeVariable } from "./verdict.ts";
import type { Look, SavedLook, WatchedEnv } from "./watched_env.ts";

/** The environment at the points of a test that have been reported. */
export interface TestLooks {
  readonly knowsBodyStart: boolean;
  readonly before: SavedLook;
  /** The values of `before` as they were first, if unknown code may have changed them since. */
  atFirst?: Snapshot;
  bodyStart?: Look;
  bodyEnd?: Look;
}

export interface Outcome {
  /** What the test is to blame for. It may have no names. */
  readonly leak: Leak;
  putBack(): void;
}

function mapCourse<T>({ before, bodyStart, bodyEnd, after }: Course<Look>, pick: (look: Look) => T): Course<T> {
  return { before: pick(before), bodyStart: pick(bodyStart), bodyEnd: pick(bodyEnd), after: pick(after) };
}

export function judgeTest(
  env: WatchedEnv,
  outside: OutsideTests,
  test: TestLooks,
  { after, mayHaveCleanedUp }: { after: Look; mayHaveCleanedUp: boolean },
): Outcome {
  const { before, knowsBodyStart } = test;
  const knowledge = { knowsBodyStart, knowsBodyEnd: test.bodyEnd !== undefined, mayHaveCleanedUp };
  const bodyEnd = test.bodyEnd ?? after;
  // A body that never began has changed nothing.
  const bodyStart = knowsBodyStart ? test.bodyStart ?? bodyEnd : before;
  const looks = { before, bodyStart, bodyEnd, after };
  const changed = env.changedNames(before, after);

  const ofObject = judgeObject(mapCourse(looks, (look) => look.object), outside.objects, knowledge);
  if (ofObject !== "leave") {
    const isLeak = ofObject === "leak";
    return {
      leak: { names: isLeak ? changed : [], before, after, isReplaced: isLeak },
      putBack: () => env.putBackAll(before, isLeak),
    };
  }

  const toLeave: string[] = [];
  const leaked: string[] = [];
  for (const name of changed) {
    const values = mapCourse(looks, (look) => valueIn(look.values, name));
    // What unknown code set may have been the test's own doing after all, which it has now taken back.
    const isAsAtFirst = test.atFirst !== undefined && values.after === valueIn(test.atFirst, name);
    const seenOutside = new Set([values.before, ...outside.valuesOf(name)]);
    const verdict = isAsAtFirst ? "leave" : judgeVariable(values, seenOutside, knowledge);
    if (verdict === "leave") toLeave.push(name);
    if (verdict === "leak") leaked.push(name);
  }
  return {
    leak: { names: leaked, before, after, isReplaced: false },
    putBack: () => env.putBackValues(before, changed, toLeave),
  };
}
