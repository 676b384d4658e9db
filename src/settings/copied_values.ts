// What `get()` gives has been through the schema's transforms. When it comes back in code, whole or as a spread with
// some changes, its values must not go through them again.
import { isWithin, type Layout } from "./fields.ts";
import { isObject } from "./kinds.ts";
import { isUnderTransform } from "./outputs.ts";
import { type Data, dig, isPlain, mapValues, parentOf, place, plainCopy, type Replacement } from "./plain_data.ts";
import { isSameValue } from "./same_value.ts";
import { declaredShape, shapeAt } from "./schemas/shape.ts";
import type { Validator } from "./validate.ts";

/** Settings that have been worked out, with what they were made of. */
export interface Result {
  readonly value: unknown;
  readonly input: Data;
  readonly ask: Validator;
  /** The values from code that took the place of what the schema gave. */
  readonly replacements: Replacement[];
}

/** What one call of `override` or `load` gives. */
export interface CodeValues {
  readonly values?: unknown;
  /** The places that were copied from a result. */
  readonly copies?: string[][];
  /** The copies that no input gives again, such as a generated default. */
  readonly replacements?: Replacement[];
}

/** The very same object tells far more than an equal value. */
const WEIGHT_OF_SAME_OBJECT = 1000;

/** How much `given` has in common with `output`. */
function likeness(given: unknown, output: unknown): number {
  if (isObject(given) && given === output) return WEIGHT_OF_SAME_OBJECT;
  const hasParts = isObject(output) && (isPlain(given) || Array.isArray(given));
  if (!hasParts) return Number(isSameValue(given, output));
  return Object.entries(given).reduce((sum, [key, value]) => sum + likeness(value, dig(output, [key])), 0);
}

/** The index of the first of `outputs` that `given` has most in common with, or -1 if it is like none. */
export function indexOfNearest(given: unknown, outputs: unknown[]): number {
  const scores = outputs.map((output) => likeness(given, output));
  return scores.indexOf(Math.max(1, ...scores));
}

/** One value alone tells nothing: `{ n: 4 }` is an input, whatever an earlier call gave. */
function isSpreadOf(given: Data, output: object): boolean {
  const keys = Object.keys(output);
  const sharesObject = keys.some((key) => isObject(given[key]) && given[key] === dig(output, [key]));
  return given === output || sharesObject || (keys.length > 1 && keys.every((key) => Object.hasOwn(given, key)));
}

/** Puts the input of `result` in the place of each value that was copied from it. */
export function withInputsForCopies(values: unknown, result: Result, layout: Layout): CodeValues {
  const copies: string[][] = [];
  const replacements: Replacement[] = [];

  /** For a value that was a default. It can be given as it is, unless the field would transform it. */
  function withoutInput(value: unknown, path: string[]): unknown {
    if (!declaredShape(shapeAt(layout.shape, parentOf(path)), path.at(-1)!)) return undefined;
    const input = plainCopy(result.input) as Data;
    place(input, path, value);
    if (isSameValue(value, dig(result.ask(input).value, path))) return value;
    if (!isUnderTransform(path, layout)) replacements.push({ path, value });
    return undefined;
  }

  /** `from` is where `given` was in the result. It differs from `path` for an item that has moved. */
  function convert(given: unknown, path: string[], from: string[], isInSpread: boolean): unknown {
    const output = dig(result.value, from);
    const input = dig(result.input, from);
    if (isPlain(given) && isObject(output) && isPlain(input)) {
      const isSpread = isSpreadOf(given, output) || (isInSpread && isSameValue(given, output));
      // A transform of the whole object may have given these other names.
      const moved = mapValues(isSpread ? input : {}, (value, key) => key in output ? undefined : value);
      return {
        ...moved,
        ...mapValues(given, (value, key) => convert(value, [...path, key], [...from, key], isSpread)),
      };
    }
    if (isInSpread ? isSameValue(given, output) : isObject(given) && given === output) {
      copies.push(path);
      replacements.push(...result.replacements.filter((each) => isWithin(each.path, path)));
      return input === undefined ? withoutInput(given, path) : input;
    }
    // A transform of the list itself may have sorted it, and an item then has no known input.
    const isInOrder = !isUnderTransform([...from, "0"], layout);
    if (!Array.isArray(given) || !Array.isArray(output) || !Array.isArray(input) || !isInOrder) return given;
    return given.map((item, at) => {
      const index = indexOfNearest(item, output);
      return convert(item, [...path, `${at}`], [...from, `${index}`], isInSpread);
    });
  }

  return { values: convert(values, [], [], false), copies, replacements };
}
