// A value given in code may be what a field gives, such as `true`, where the schema wants what it takes, such as "yes".
import { type Field, isWithin, type Layout } from "../describe/fields.ts";
import { isUntyped, type Shape, shapeAt } from "../describe/shape.ts";
import { isCollection } from "../values/kinds.ts";
import {
  type Data,
  dig,
  isPlain,
  leafPaths,
  parentOf,
  place,
  plainCopy,
  type Replacement,
} from "../values/plain_data.ts";
import { asText, isSameValue, isSpellable } from "../values/same_value.ts";
import { pathOf } from "./issue.ts";
import { validate, type Validator, type Verdict } from "./validate.ts";

export interface Judged extends Verdict {
  /** The outputs that no input was found for. */
  readonly replacements?: Replacement[];
}

export const CANNOT_HOLD = "cannot take this value, since the whole object is transformed. Give what the schema takes";

function kindOf(value: unknown): string {
  if (value instanceof Date) return "date";
  if (isCollection(value)) return "array";
  if (isPlain(value)) return "object";
  return typeof value === "object" ? "instance" : typeof value;
}

function takesKind(value: unknown, { types, literals }: Shape): boolean {
  const kind = value === null ? "null" : kindOf(value);
  return types.has(kind) || literals.includes(value);
}

/** Whether `wanted` can stand where the schema gave `had`. */
export function canStandFor(wanted: unknown, had: unknown): boolean {
  if (had === undefined || had === null || isPlain(had)) return true;
  return wanted !== null && Object.getPrototypeOf(had) === Object.getPrototypeOf(wanted);
}

/** Whether a transform of a group that the field is in comes between the field and the result. */
export function isUnderTransform(path: readonly string[], { output }: Layout): boolean {
  const group = shapeAt(output, parentOf(path));
  return isUntyped(group) || group.isTransformed;
}

/** The text that a variable would have for an output. A list is written with commas. */
function spell(output: unknown): string {
  return isCollection(output) ? String([...output]) : asText(output);
}

/** Inputs that may give `output`. */
function inputsFor(output: unknown, { literals }: Shape): unknown[] {
  return [spell(output), asText(output), ...literals];
}

function hasIssueAt({ issues = [] }: Verdict, path: readonly string[]): boolean {
  return [...issues].some((issue) => isWithin(pathOf(issue), path));
}

function mayBeOutput({ path, shape }: Field, data: Data, verdict: Verdict, { output }: Layout): boolean {
  const value = dig(data, path);
  // A preprocess that compares with "true" takes `true` without a word, and gives `false`.
  if (shape.takesText) return hasIssueAt(verdict, path) || typeof value === "boolean";
  const gives = shapeAt(output, path);
  return !isUntyped(shape) && !takesKind(value, shape) && (isUntyped(gives) || takesKind(value, gives));
}

function hasAnywhere(result: unknown, wanted: unknown): boolean {
  const values = isPlain(result) ? result : { ...result as object };
  return leafPaths(values).some((path) => isSameValue(wanted, dig(values, path)));
}

/**
 * Validates `data`. Where a value from code is not of a kind that its field takes, this looks for an input that gives
 * it. Failing that, it stands in for the output that the field has without it, in `below`.
 */
export function judge(ask: Validator, data: Data, below: () => Data, given: Field[], layout: Layout): Judged {
  const verdict = validate(ask, data);
  const suspects = given.filter((field) => mayBeOutput(field, data, verdict, layout));
  if (suspects.length === 0) return verdict;

  const tried = plainCopy(data) as Data;
  const inputsOf = ({ path, shape }: Field): unknown[] => [...inputsFor(dig(data, path), shape), dig(below(), path)];
  function tryInput({ path }: Field, input: unknown): Verdict {
    place(tried, path, input);
    return validate(ask, tried);
  }

  // A failure anywhere hides every output, so each field first gets an input that it takes.
  for (const field of suspects) {
    const hasInput = inputsOf(field).some((input) => !hasIssueAt(tryInput(field, input), field.path));
    if (!hasInput) place(tried, field.path, dig(data, field.path));
  }

  const replacements: Replacement[] = [];
  for (const field of suspects) {
    const { path, shape } = field;
    const wanted = dig(data, path);
    const standIn = dig(tried, path);
    const result = validate(ask, tried);
    if (result.issues) return result;

    // A transform of the whole object may have moved the field.
    const had = dig(result.value, path);
    const isMoved = had === undefined && isUnderTransform(path, layout);
    const givesWanted = (input: unknown): boolean => {
      const { value } = tryInput(field, input);
      return isMoved ? isSpellable(wanted) && hasAnywhere(value, wanted) : isSameValue(wanted, dig(value, path));
    };
    if ((isMoved ? [spell(wanted)] : inputsOf(field)).some(givesWanted)) continue;
    if (isMoved) return { issues: [{ path, message: CANNOT_HOLD }] };

    // The field's own checks come after its transform, and could not be run on a replacement.
    const isChecked = !isUntyped(shapeAt(layout.output, path)) && typeof wanted !== "boolean";
    if (isChecked || !canStandFor(wanted, had)) {
      const own = tryInput(field, shape.takesText ? wanted : spell(wanted));
      return own.issues ? own : verdict;
    }
    place(tried, path, standIn);
    replacements.push({ path, value: wanted });
  }
  return { ...validate(ask, tried), replacements };
}
