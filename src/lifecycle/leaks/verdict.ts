// The definition of a leak. A test leaks a variable when its own body changed it and nothing put it right. A clean-up,
// such as an `afterEach`, puts it right by giving it any value that it had outside a test.

/** What something was at the four points of a test. */
export interface Course<T> {
  /** Before the first `beforeEach`. */
  readonly before: T;
  readonly bodyStart: T;
  readonly bodyEnd: T;
  /** After the last `afterEach`. */
  readonly after: T;
}

/** What the runner has told of a test. */
export interface Knowledge {
  /** Without this, `bodyStart` is the same as `before`. */
  readonly knowsBodyStart: boolean;
  /** Without this, `bodyEnd` is the same as `after`. */
  readonly knowsBodyEnd: boolean;
  /** It is false only if no clean-up has run. */
  readonly mayHaveCleanedUp: boolean;
}

/** A leak is put back too. */
export type Verdict = "leave" | "put back" | "leak";

/** `outside` are the values that have been seen outside a test. */
export function judgeVariable(
  { before, bodyStart, bodyEnd, after }: Course<string | undefined>,
  outside: ReadonlySet<string | undefined>,
  { knowsBodyEnd, mayHaveCleanedUp }: Knowledge,
): Verdict {
  if (after === before) return "leave";

  const wasSetByCleanUp = after !== bodyEnd;
  if (outside.has(after) && (wasSetByCleanUp || !knowsBodyEnd)) return "leave";
  // This is what a `beforeEach` set.
  if (after === bodyStart) return "put back";
  // A module or a `beforeAll` has changed the variable, and may have saved this value half-way, where nobody looks.
  // "undefined" is what comes of assigning a saved value where there was none.
  if (wasSetByCleanUp && outside.size > 1 && after !== "undefined") return "leave";

  const isChangedByBody = bodyEnd !== bodyStart;
  // A clean-up that wrote the very value which the body left cannot be seen.
  const mayBePutRight = outside.has(after) && mayHaveCleanedUp;
  return isChangedByBody && !mayBePutRight ? "leak" : "put back";
}

/** The same for the object that `process.env` is. */
export function judgeObject(
  { before, bodyStart, bodyEnd, after }: Course<object>,
  outside: WeakSet<object>,
  { knowsBodyStart, knowsBodyEnd, mayHaveCleanedUp }: Knowledge,
): Verdict {
  if (after === before) return "leave";
  // A clean-up may put any copy in its place. What counts then is the values in that copy.
  if (after !== bodyEnd || (outside.has(after) && !knowsBodyEnd)) return "leave";
  // Many suites have a `beforeEach` that gives each test a copy to write to.
  if (after === bodyStart || !knowsBodyStart) return "put back";
  return outside.has(after) && mayHaveCleanedUp ? "put back" : "leak";
}
