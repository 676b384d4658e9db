// A value that is given in code is never ignored in silence. These are the ways in which a schema could lose one.
import { didYouMean } from "../../base/nearest.ts";
import type { Layout } from "../describe/fields.ts";
import { declaredShape, type Shape, shapeAt } from "../describe/shape.ts";
import { disguised } from "../explain/scrub.ts";
import type { CodeValues, Result } from "../merge/known_results.ts";
import type { Merged } from "../merge/merge.ts";
import type { Problem } from "../read/found.ts";
import { isSecret, secret } from "../secret.ts";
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
import { isSameValue } from "../values/same_value.ts";
import { canStandFor, isUnderTransform } from "./outputs.ts";

/** The paths of the keys in `values` that their object does not declare. */
function undeclaredPaths(values: unknown, shape: Shape, path: string[] = []): string[][] {
  const isList = Array.isArray(values) && shape.types.has("array");
  if (!isList && !(isPlain(values) && (shape.fields.size > 0 || shape.values))) return [];
  return Object.entries(values as Data).flatMap(([key, value]) => {
    const inner = declaredShape(shape, key);
    if (inner) return undeclaredPaths(value, inner, [...path, key]);
    return isList ? [] : [[...path, key]];
  });
}

/** A strict object would refuse the keys that its transform makes. */
export function takeOutOutputKeys(merged: Merged, layout: Layout): void {
  for (const path of undeclaredPaths(merged.data, layout.shape)) {
    const isRefused = shapeAt(layout.shape, parentOf(path)).otherKeys === "refuses";
    if (isRefused && isUnderTransform(path, layout) && merged.sourcesOf(path) === "code") {
      place(merged.data, path, undefined);
    }
  }
}

function unknownKeyProblem(path: string[], result: unknown, { shape }: Layout): Problem | undefined {
  const group = shapeAt(shape, parentOf(path));
  if (group.otherKeys === "keeps") return undefined;
  const outputs = dig(result, parentOf(path));
  const known = [...group.fields.keys(), ...isPlain(outputs) ? Object.keys(outputs) : []];
  const suggestion = didYouMean(path.at(-1)!, known.filter((key) => key !== path.at(-1)));
  // A preprocess may have a use for it, and ArkType passes it on.
  const mayBeUsed = group.takesText !== undefined || dig(result, path) !== undefined;
  if (mayBeUsed && !suggestion) return undefined;
  return { path, message: "is no field of the settings", source: "code", fix: suggestion || " Remove it." };
}

/**
 * Looks at the keys in `values` that the schema does not declare. It gives the paths of those that a transform of their
 * object has made. The others are added to `problems`.
 */
function outputPaths(values: unknown, result: unknown, layout: Layout, problems: Problem[]): string[][] {
  return undeclaredPaths(values, layout.shape).flatMap((keyPath) =>
    leafPaths(dig(values, keyPath), keyPath).filter((path) => {
      if (isUnderTransform(keyPath, layout) && path.at(-1)! in Object(dig(result, parentOf(path)))) return true;
      const problem = unknownKeyProblem(dig(result, keyPath) === undefined ? keyPath : path, result, layout);
      if (problem) problems.push(problem);
      return false;
    })
  );
}

/** The values from code that have to take the place of what the schema gave. `below` gives the input without any. */
export function replacementsFor(
  fromCode: readonly CodeValues[],
  { value: result, input, ask }: Result,
  below: () => Data,
  layout: Layout,
  problems: Problem[],
): Replacement[] {
  /** Whether the result at `to` depends on the input at `from`. It is unknown if the schema takes no other input. */
  function reaches(from: readonly string[], to: readonly string[]): boolean | undefined {
    const given = dig(input, from);
    const shape = shapeAt(layout.shape, from);
    const others = [dig(below(), from) ?? shape.default, disguised(given, shape), !given, ...shape.literals];
    let answer: false | undefined;
    for (const other of others.filter((each) => !isSameValue(each, given))) {
      const tried = plainCopy(input) as Data;
      place(tried, from, other);
      const { value, issues } = ask(tried);
      if (issues) continue;
      if (!isSameValue(dig(value, to), dig(result, to))) return true;
      answer = false;
    }
    return answer;
  }

  function isWrittenOver(path: string[], wanted: unknown): boolean {
    const had = plainCopy(dig(result, path));
    const isPreprocessed = layout.shape.takesText !== undefined;
    // A result of another kind is what a transform has made of the value.
    const mayBeLost = isPreprocessed || (isUnderTransform(path, layout) && canStandFor(wanted, had));
    return mayBeLost && had !== undefined && !isSameValue(wanted, had) && reaches(path, path) === false;
  }

  let kept: Replacement[] = [];
  for (const { values, replacements } of fromCode) {
    if (!isPlain(values)) continue;
    // An earlier result stands for all the settings, and has been through these checks.
    if (replacements) {
      kept = [...replacements];
      continue;
    }
    const changed = leafPaths(values);
    // A later value wins, also if it is given under the name that it has before the transform.
    const moved = changed.filter((path) => dig(result, path) === undefined);
    kept = kept.filter(({ path }) => dig(values, path) === undefined && !moved.some((from) => reaches(from, path)));

    const lost = changed.filter((path) => isWrittenOver(path, dig(values, path)));
    for (const path of [...outputPaths(values, result, layout, problems), ...lost]) {
      const value = dig(values, path);
      kept.push({ path, value: isSecret(dig(result, path)) ? secret(value) : value });
    }
  }
  return kept;
}
