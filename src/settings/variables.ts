import { TestEnvError } from "../base/error.ts";
import { type Conversion, fromText } from "./convert.ts";
import { type Field, fieldsBelow, namesOf, type Naming, splitWords, variableWord } from "./fields.ts";
import type { Found } from "./merge.ts";
import { borrow } from "./plain_data.ts";

/** Names with values: the environment, the env files or the secrets folder. */
export interface Variable {
  readonly name: string;
  readonly source: string;
  /** Only the option `env` can give more than text. */
  value(): unknown;
}

/** Converts the text for a field and adds it to `found`. */
export function assignText(
  field: Field,
  text: string,
  source: string,
  how: Conversion,
  found: Found,
  anyCase = false,
): void {
  const { path, shape } = field, isObject = field.isGroup || shape.values !== undefined;
  // Other sources may have fields to merge with an object's, so both forms are kept.
  const whole = isObject && shape.takesText?.(text) ? text : undefined;
  let value: unknown = whole;
  try {
    value = fromText(text, isObject ? { ...shape, takesText: undefined } : shape, how);
  } catch (error) {
    if (!(error instanceof TestEnvError)) throw error;
    if (whole === undefined) {
      return void found.problems.push({ path, message: error.message, source, rank: found.assignments.length });
    }
  }
  found.assignments.push({ path, value, text: whole, source: () => source, anyCase });
}

/** The fields that a record has by the names that are there: `APP_LIMITS__FREE` is `limits.free`. */
function recordFields({ path, shape }: Field, stem: string, names: string[], naming: Naming): Field[] {
  const values = shape.values!;
  const nests = values.properties.size > 0 || values.values !== undefined;
  const words = names.filter((name) => naming.key(name).startsWith(naming.key(stem))).map((name) =>
    name.slice(stem.length)
  )
    .map((rest) => nests ? rest.split(naming.delimiter, 1)[0] : rest);
  const declared = [...shape.properties.keys()].map(variableWord);
  return [...new Set(words)].flatMap((word) => {
    if (word === "" || declared.includes(word.split(naming.delimiter, 1)[0].toUpperCase())) return [];
    const key = shape.keys.find((each) => [variableWord(each), splitWords(each)].includes(word.toUpperCase())) ??
      (naming.caseSensitive ? word : word.toLowerCase());
    const place = { path: [...path, key], isRequired: false };
    const field: Field = { ...place, shape: values, variables: [stem + word], isGroup: values.properties.size > 0 };
    return [field, ...fieldsBelow(values, { ...place, stem: stem + word + naming.delimiter }, naming)];
  });
}

/** Picks the variables that belong to fields. A group's JSON comes before the variables inside it, which win. */
export function readVariables(
  variables: Variable[],
  fields: Field[],
  naming: Naming,
  how: Conversion,
  found: Found,
): void {
  // The last one written comes first.
  const byKey = new Map<string, Variable[]>();
  for (const variable of variables.toReversed()) {
    const key = naming.key(variable.name);
    if (byKey.has(key)) byKey.get(key)!.push(variable);
    else byKey.set(key, [variable]);
  }
  const names = variables.map(({ name }) => name);

  function read(field: Field): void {
    // Of names that differ only in case, the one spelt as ours wins.
    const candidates = namesOf(field).flatMap((name) =>
      byKey.get(naming.key(name))?.toSorted((a, b) => Number(b.name === name) - Number(a.name === name)) ?? []
    ).filter(({ name }) => !field.rivals?.includes(name));
    for (const { value, source } of candidates) {
      const text = value();
      if (typeof text !== "string") {
        found.assignments.push({
          path: field.path,
          value: borrow(text, field.shape),
          source: () => source,
          isData: true,
        });
        break;
      }
      if (text === "" && (!how.keepEmpty || field.isGroup)) continue;
      const onlyObject = field.isGroup && field.shape.types.size === 1 && field.shape.literals.length === 0;
      if (!onlyObject || text.trimStart().startsWith("{") || field.shape.takesText?.(text)) {
        assignText(field, text, source, how, found, !naming.caseSensitive);
      } // With no prefix, a group called `user` or `home` meets the system's variable of that name.
      else if (naming.prefix) found.problems.push({ path: field.path, message: "must be a JSON object", source });
      break;
    }
    for (const stem of field.shape.values ? [field.formerName, field.variables[0]] : []) {
      if (stem !== undefined) recordFields(field, stem + naming.delimiter, names, naming).forEach(read);
    }
  }
  fields.forEach(read);
}
