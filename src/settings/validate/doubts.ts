// A value in code is the schema's input. But one that was copied from the settings has been through a transform already,
// and nothing tells the two apart. Where it could be either, and that matters, it is refused.
import { TestEnvError } from "../../base/error.ts";
import { MAX_DEPTH } from "../../base/limits.ts";
import { dotted, type Layout } from "../describe/fields.ts";
import { declaredShape, shapeAt } from "../describe/shape.ts";
import type { CodeValues, Result } from "../merge/known_results.ts";
import type { Problem } from "../read/found.ts";
import { isCollection } from "../values/kinds.ts";
import { dig, isPlain, leafPaths, parentOf, place, plainCopy } from "../values/plain_data.ts";
import { isSameValue } from "../values/same_value.ts";

type Part = readonly [keys: string, value: unknown];

/** The single values inside one, each with the keys that lead to it. An item may have moved, so its index is left out. */
function partsOf(value: unknown, keys: string[] = []): Part[] {
  if (keys.length > MAX_DEPTH) return [];
  if (isCollection(value)) return [...value].flatMap((item) => partsOf(item, [...keys, ""]));
  if (isPlain(value)) return Object.keys(value).flatMap((key) => partsOf(value[key], [...keys, key]));
  return [[dotted(keys), value]];
}

function isAmong(parts: readonly Part[], [keys, value]: Part): boolean {
  return parts.some((part) => part[0] === keys && isSameValue(value, part[1]));
}

/** `result` is that of `given` on top of `below`. `build` gives the result of other values from code. */
export function findDoubts(
  given: CodeValues,
  below: readonly CodeValues[],
  result: Result,
  layout: Layout,
  build: (fromCode: readonly CodeValues[]) => Result,
): Problem[] {
  function valueWith(fromCode: readonly CodeValues[], path: string[]): unknown {
    try {
      return dig(build(fromCode).value, path);
    } catch (error) {
      if (error instanceof TestEnvError) return undefined;
      throw error;
    }
  }

  function isInDoubt(path: string[]): boolean {
    // A key that a transform has added always gets the value from code, so there it counts what the schema made.
    const isDeclared = declaredShape(shapeAt(layout.shape, parentOf(path)), path.at(-1)!) !== undefined;
    const outcome = partsOf(dig(isDeclared ? result.value : result.ofSchema, path));
    const changed = partsOf(dig(given.values, path)).filter((part) => !isAmong(outcome, part));
    if (changed.length === 0) return false;

    // The sources may lack a required field that only the other values give.
    const others = { values: plainCopy(given.values) };
    place(others.values, path, undefined);
    const stacks = [[], below, [others], [...below, others]];
    const present = stacks.flatMap((stack) => partsOf(valueWith(stack, path)));
    return changed.some((part) => isAmong(present, part));
  }

  if (given.replacements || !isPlain(given.values)) return [];
  return leafPaths(given.values).filter(isInDoubt).map((path) => ({
    path,
    message:
      "may be the schema's input or its output, since the field has this value now and a transform would change it",
    source: "code",
    fix: " Give only the fields that you want to change.",
  }));
}
