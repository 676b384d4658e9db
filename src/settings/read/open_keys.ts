// The keys of a record and the indexes of a list are not in the schema. The variables that are there tell them.
import { type Field, fieldsBelow, type Naming, plainWord, startsWith, variableWord } from "../describe/fields.ts";
import { declaredShape, isIndex, type Shape } from "../describe/shape.ts";

function keyFor(word: string, { keys }: Shape, naming: Naming): string {
  const known = keys.find((key) => [variableWord(key), plainWord(key)].includes(word.toUpperCase()) || key === word);
  return known ?? (naming.caseSensitive ? word : word.toLowerCase());
}

/** The word for a key in the rest of a variable's name, if it has one. */
function wordIn(rest: string, shape: Shape, { delimiter }: Naming): string | undefined {
  const [first] = rest.split(delimiter, 1);
  const { values } = shape;
  if (!values) return isIndex(shape, first) ? first : undefined;
  const isDeclared = [...shape.fields.keys()].some((key) => variableWord(key) === first.toUpperCase());
  if (isDeclared) return undefined;
  const hasInnerFields = values.fields.size > 0 || values.values !== undefined;
  const startsIndex = isIndex(values, rest.split(delimiter)[1] ?? "");
  return hasInnerFields || startsIndex ? first : rest;
}

/** `APP_LIMITS__FREE` makes the field `limits.free`, and `APP_HOSTS__0__PORT` makes `hosts.0` and all that is in it. */
export function fieldsByNames({ path, shape }: Field, stem: string, names: string[], naming: Naming): Field[] {
  const inside = names.filter((name) => startsWith(name, stem, naming));
  const words = new Set(inside.map((name) => wordIn(name.slice(stem.length), shape, naming)));
  return [...words].flatMap((word) => {
    if (!word) return [];
    const key = keyFor(word, shape, naming);
    const inner = declaredShape(shape, key)!;
    const place = { path: [...path, key], isRequired: false };
    const field: Field = { ...place, shape: inner, variables: [stem + word], isGroup: inner.fields.size > 0 };
    return [field, ...fieldsBelow(inner, { ...place, stem: stem + word + naming.delimiter }, naming)];
  });
}
