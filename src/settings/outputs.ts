// A value given in code may be what a field gives, such as `true`, where the schema wants what it takes, such as "yes".
import { dotted, type Field, isWithin } from "./fields.ts";
import { type Data, dig, isPlain, place, plainCopy } from "./plain_data.ts";
import { pathOf } from "./issue.ts";
import { isUntyped, type Shape, shapeAt } from "./schemas/shape.ts";
import type { SettingsSchema } from "./types.ts";
import { ask, validate, type Verdict } from "./validate.ts";

export interface Judged extends Verdict {
  /** Outputs that no input was found for, by their path with a dot in front. They replace the schema's. */
  readonly outputs: Map<string, unknown>;
}

const kindOfValue = (value: unknown): unknown =>
  value === null || value === undefined ? value : Object.getPrototypeOf(value);

function isSame(a: unknown, b: unknown): boolean {
  const text = (value: unknown): string =>
    JSON.stringify(plainCopy(value), (_, each) => typeof each === "bigint" ? `${each}n` : each);
  const isComparable = typeof a !== "object" || a === null || isPlain(a) || Array.isArray(a) || "toJSON" in a;
  return isComparable && typeof a !== "function" && text(a) === text(b) && typeof a === typeof plainCopy(b);
}

/** Inputs that may give `output`. */
function inputsFor(output: unknown, { literals }: Shape): unknown[] {
  const spelt = output instanceof Date ? [output.toJSON()] : isPlain(output) ? [] : [String(output)];
  const json = isPlain(output) || Array.isArray(output)
    ? [JSON.stringify(output, (_, each) => typeof each === "bigint" ? `${each}` : each)]
    : [];
  return [...spelt, ...json, ...literals];
}

function takesKind(value: unknown, { types, literals }: Shape): boolean {
  const kind = value instanceof Date
    ? "date"
    : Array.isArray(value)
    ? "array"
    : isPlain(value)
    ? "object"
    : typeof value;
  return (types.has(kind) && (kind !== "object" || isPlain(value))) || literals.includes(value) ||
    (kind === "number" && types.has("integer"));
}

/**
 * Validates `data`. Where a value from code is not of a kind that its field takes, this looks for an input that gives
 * it. Failing that, it stands in for the output that the field has without it, in `below`.
 */
export function judge(schema: SettingsSchema, data: Data, below: () => Data, given: Field[], output: Shape): Judged {
  const outputs = new Map<string, unknown>();
  const verdict = validate(schema, data);
  const hasIssueAt = ({ issues }: Verdict, path: readonly string[]): boolean =>
    [...issues ?? []].some((issue) => isWithin(pathOf(issue), path));
  const suspects = given.filter(({ path, shape }) => {
    const value = dig(data, path), gives = shapeAt(output, path);
    // A preprocess that compares with "true" takes `true` without a word, and gives `false`.
    if (shape.takesText) return hasIssueAt(verdict, path) || typeof value === "boolean";
    return !isUntyped(shape) && !takesKind(value, shape) && (isUntyped(gives) || takesKind(value, gives));
  });
  if (suspects.length === 0) return { ...verdict, outputs };

  const tried = plainCopy(data) as Data;
  const candidates = new Map(
    suspects.map((field) => [field, [...inputsFor(dig(data, field.path), field.shape), dig(below(), field.path)]]),
  );
  // A failure anywhere hides every output, so each field first gets an input that it takes.
  for (const [{ path }, inputs] of candidates) {
    const isTaken = (
      input: unknown,
    ): boolean => (place(tried, path, input), !hasIssueAt(validate(schema, tried), path));
    if (!inputs.some(isTaken)) place(tried, path, dig(data, path));
  }
  for (const [{ path, shape }, inputs] of candidates) {
    const wanted = dig(data, path), standIn = dig(tried, path), result = validate(schema, tried);
    if (result.issues) return { ...result, outputs };
    const gives = (
      input: unknown,
    ): boolean => (place(tried, path, input), isSame(wanted, dig(ask(schema, tried).value, path)));
    if (inputs.some(gives)) continue;
    place(tried, path, standIn);
    const had = dig(result.value, path), isChecked = !isUntyped(shapeAt(output, path)) && typeof wanted !== "boolean";
    // The field's own checks come after its transform and could not be run, or it gives another kind of thing.
    if (isChecked || (had !== undefined && had !== null && kindOfValue(had) !== kindOfValue(wanted) && !isPlain(had))) {
      place(tried, path, shape.takesText ? wanted : inputs[0]);
      const own = validate(schema, tried);
      return { ...own.issues ? own : verdict, outputs };
    }
    outputs.set(`.${dotted(path)}`, wanted);
  }
  return { ...validate(schema, tried), outputs };
}
