import { TestEnvError } from "../../base/error.ts";
import type { Field } from "../describe/fields.ts";
import type { Assignment, Found, Problem } from "../read/found.ts";
import { type Conversion, fromText } from "./convert.ts";

/** Converts the text for a field and adds it to `found`. `more` goes into the assignment. */
export function assignText(
  { path, shape, isGroup }: Field,
  text: string,
  source: string,
  how: Conversion,
  found: Found,
  more?: Partial<Assignment>,
): void {
  const isObject = isGroup || shape.values !== undefined;
  // Other sources may have fields to merge with an object's, so both forms are kept.
  const whole = isObject && shape.takesText?.(text) ? text : undefined;
  let value: unknown = whole;
  try {
    value = fromText(text, isObject ? { ...shape, takesText: undefined } : shape, how);
  } catch (error) {
    if (whole === undefined) return addProblem(error, path, source, found);
  }
  found.assignments.push({ path, value, text: whole, source: () => source, ...more });
}

/** Adds a `TestEnvError` as a problem that a higher source can make up for. It throws any other error. */
export function addProblem(error: unknown, path: readonly string[], source: string, found: Found): void {
  if (!(error instanceof TestEnvError)) throw error;
  const { fix } = error as Pick<Problem, "fix">;
  found.problems.push({ path, message: error.message, source, rank: found.assignments.length, fix });
}
