// What `get()` gives has been through the schema's transforms. When it comes back in code, whole or as a spread with
// some changes, its values must not go through them again.
import { type Data, dig, isPlain, place, plainCopy } from "./plain_data.ts";
import { isSameValue } from "./same_value.ts";
import { declaredShape, type Shape, shapeAt } from "./schemas/shape.ts";
import type { Validator } from "./validate.ts";

/** Settings that have been worked out, with what they were made of. */
export interface Result {
  readonly value: unknown;
  readonly input: Data;
  readonly ask: Validator;
}

function countSame(values: unknown, result: Result): number {
  return Object.entries(values ?? {}).filter(([key, value]) => value === dig(result.value, [key])).length;
}

/** Of some results, the one that `values` have most in common with. */
export function nearestResult(values: unknown, results: (Result | undefined)[]): Result | undefined {
  const known = results.filter((result) => result !== undefined);
  return known.sort((a, b) => countSame(values, b) - countSame(values, a))[0];
}

/** Gives `values` with the input of `result` in the place of each value that was copied from it. */
export function withInputsForCopies(values: unknown, result: Result, root: Shape): unknown {
  /** For a value that was a default. It can be given as it is, unless the field would transform it. */
  function givesItself(path: string[], value: unknown): boolean {
    if (!declaredShape(shapeAt(root, path.slice(0, -1)), path.at(-1)!)) return false;
    const input = plainCopy(result.input) as Data;
    place(input, path, value);
    return isSameValue(value, dig(result.ask(input).value, path));
  }

  function convert(given: unknown, path: string[]): unknown {
    const output = dig(result.value, path);
    const input = dig(result.input, path);
    if (!isPlain(given) || !isPlain(output)) return given;
    const isSpread = Object.keys(output).every((key) => Object.hasOwn(given, key));
    const converted = new Map<string, unknown>();
    if (isSpread && isPlain(input)) {
      // A transform of the whole object may have given these other names.
      for (const key of Object.keys(input).filter((each) => !Object.hasOwn(output, each))) {
        converted.set(key, input[key]);
      }
    }

    for (const [key, value] of Object.entries(given)) {
      const earlier = dig(input, [key]);
      const isCopied = value === dig(output, [key]) && (isSpread || typeof value === "object");
      if (!isCopied || (isPlain(value) && isPlain(earlier))) converted.set(key, convert(value, [...path, key]));
      else if (earlier !== undefined) converted.set(key, earlier);
      else if (givesItself([...path, key], value)) converted.set(key, value);
    }
    return Object.fromEntries(converted);
  }

  return values === result.value && !isPlain(values) ? result.input : convert(values, []);
}
