// A value that is given in code is never ignored in silence. These are the ways in which a schema could lose one.
import { didYouMean } from "../base/nearest.ts";
import { quote } from "../base/text.ts";
import { dotted, type Layout } from "./fields.ts";
import { isUnderTransform } from "./outputs.ts";
import { type Data, dig, isPlain, leafPaths, type Replacement } from "./plain_data.ts";
import { isSameValue } from "./same_value.ts";
import { declaredShape, type Shape, shapeAt } from "./schemas/shape.ts";
import { isSecret, secret } from "./secret.ts";

/** The paths of the keys in `values` that their object does not declare. */
function undeclaredPaths(values: unknown, shape: Shape, path: string[] = []): string[][] {
  const isList = Array.isArray(values) && shape.types.has("array");
  if (!isList && !(isPlain(values) && (shape.properties.size > 0 || shape.values))) return [];
  return Object.entries(values as Data).flatMap(([key, value]) => {
    const inner = declaredShape(shape, key);
    if (inner) return undeclaredPaths(value, inner, [...path, key]);
    return isList ? [] : [[...path, key]];
  });
}

function warningOf(path: string[], result: unknown, { shape }: Layout): string | undefined {
  const groupPath = path.slice(0, -1);
  const group = shapeAt(shape, groupPath);
  if (group.otherKeys === "keeps") return undefined;
  const known = [...group.properties.keys(), ...Object.keys(dig(result, groupPath) ?? {})];
  const suggestion = didYouMean(path.at(-1)!, known.filter((key) => key !== path.at(-1)));
  // A preprocess may have a use for it, and ArkType passes it on.
  const mayBeUsed = group.takesText !== undefined || dig(result, path) !== undefined;
  if (mayBeUsed && !suggestion) return undefined;
  return `The settings have no field ${quote(dotted(path))}, so its value in code has no effect.${suggestion}`;
}

/**
 * Looks at the keys in `values` that the schema does not declare. Those that a transform of their object has made take
 * the place of its values. The others get a warning.
 */
export function placeUndeclared(
  values: unknown,
  result: unknown,
  layout: Layout,
  warn: (message: string) => void,
): Replacement[] {
  const replacements: Replacement[] = [];
  for (const keyPath of undeclaredPaths(values, layout.shape)) {
    for (const path of leafPaths(dig(values, keyPath), keyPath)) {
      const group = dig(result, path.slice(0, -1));
      if (isUnderTransform(keyPath, layout) && path.at(-1)! in Object(group)) {
        const value = dig(values, path);
        replacements.push({ path, value: isSecret(dig(result, path)) ? secret(value) : value });
        continue;
      }
      const warning = warningOf(dig(result, keyPath) === undefined ? keyPath : path, result, layout);
      if (warning) warn(warning);
    }
  }
  return replacements;
}

/** The values that a `preprocess` on the whole object has written over. `without` is the result without them. */
export function writtenOver(values: unknown, result: unknown, without: unknown): Replacement[] {
  const lost = leafPaths(values).filter((path) => {
    const had = dig(result, path);
    return had !== undefined && !isSameValue(dig(values, path), had) && isSameValue(had, dig(without, path));
  });
  return lost.map((path) => ({ path, value: dig(values, path) }));
}
