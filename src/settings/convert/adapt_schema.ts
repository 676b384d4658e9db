// Merged settings are plain data. Some schemas want more than that, and get it just before they are asked.
import { MAX_DEPTH } from "../../base/limits.ts";
import type { Layout } from "../describe/fields.ts";
import { childShape, isUntyped, itemShape, type Shape } from "../describe/shape.ts";
import type { Merged } from "../merge/merge.ts";
import type { SettingsSchema } from "../types.ts";
import { pathOf } from "../validate/issue.ts";
import { askSchema, type Validator } from "../validate/validate.ts";
import { type Data, isPlain, mapValues, plainCopy } from "../values/plain_data.ts";

function withSets(value: unknown, shape: Shape, depth = 0): unknown {
  if (depth > MAX_DEPTH || isUntyped(shape)) return value;
  if (Array.isArray(value)) {
    const items = value.map((item, at) => withSets(item, itemShape(shape, at), depth + 1));
    return shape.isSet ? new Set(items) : items;
  }
  if (!isPlain(value)) return value;
  return mapValues(value, (field, key) => withSets(field, childShape(shape, key), depth + 1));
}

/** Gives the text of each variable in the place of its converted value, unless the schema then refuses that field. */
function preferText(validator: Validator, merged: Merged, variables: Data): void {
  const texts = new Map<string, string>();
  for (const key of Object.keys(variables)) {
    const written = merged.winnerAt([key])?.written;
    if (written !== undefined) texts.set(key, written);
  }
  const { issues = [], threw } = validator({ ...merged.data, ...Object.fromEntries(texts) });
  if (threw) return;
  for (const issue of issues) texts.delete(pathOf(issue)[0]);
  for (const [key, text] of texts) merged.data[key] = text;
}

/** Makes the function that asks the schema. `variables` are for a `preprocess` on the whole object. */
export function validatorFor(schema: SettingsSchema, { shape }: Layout, merged: Merged, variables: Data): Validator {
  // The schema gets a copy, because some libraries transform in place.
  const withVariables = (more: Data): Validator => (data) =>
    askSchema(schema, { ...more, ...withSets(plainCopy(data), shape) as Data });
  const validator = withVariables(variables);
  if (!shape.takesText) return validator;

  // A strict object behind a preprocess that passes everything on would refuse them.
  const refusesOthers = shape.otherKeys === "refuses" && validator(merged.data).issues !== undefined;
  if (refusesOthers) return withVariables({});
  preferText(validator, merged, variables);
  return validator;
}
