// What `get()` or `load()` has given has been through the schema's transforms. If that very object comes back in code,
// its input takes its place, so that it does not go through them again.
import { type Layout, leafFields } from "../describe/fields.ts";
import type { SettingsSchema } from "../types.ts";
import { isUnderTransform } from "../validate/outputs.ts";
import type { Validator } from "../validate/validate.ts";
import { isObject } from "../values/kinds.ts";
import { borrow, type Data, dig, place, plainCopy, type Replacement } from "../values/plain_data.ts";
import { isSameValue } from "../values/same_value.ts";

/** Settings that have been worked out, with what they were made of. */
export interface Result {
  readonly value: unknown;
  /** What the schema gave, before any replacement. */
  readonly ofSchema: unknown;
  readonly input: Data;
  readonly ask: Validator;
  /** The values from code that took the place of what the schema gave. */
  readonly replacements: Replacement[];
}

/** What one call of `override` or `load` gives. */
export interface CodeValues {
  readonly values?: unknown;
  /** These are there if `values` are the input of a result. They are its values that no input gives again. */
  readonly replacements?: Replacement[];
}

const results = new WeakMap<object, { schema: SettingsSchema; result: Result }>();

export function remember(schema: SettingsSchema, result: Result): void {
  if (isObject(result.value)) results.set(result.value, { schema, result });
}

/** A field that had its default must keep it, whatever a source says by now. */
function inputOf(result: Result, layout: Layout): CodeValues {
  const values = plainCopy(result.input) as Data;
  const replacements = [...result.replacements];
  for (const { path } of leafFields(layout)) {
    const value = dig(result.value, path);
    if (value === undefined || dig(values, path) !== undefined) continue;
    place(values, path, value);
    if (isSameValue(value, dig(result.ask(values).value, path))) continue;
    place(values, path, undefined);
    if (!isUnderTransform(path, layout)) replacements.push({ path, value });
  }
  return { values, replacements };
}

export function codeValuesOf(given: unknown, schema: SettingsSchema, layout: Layout): CodeValues {
  const known = results.get(given as object);
  const { values, replacements }: CodeValues = known?.schema === schema
    ? inputOf(known.result, layout)
    : { values: given };
  return { values: plainCopy(borrow(values, layout.shape)), replacements };
}
