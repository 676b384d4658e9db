// The variables that no field declares. Most schemas have no use for them.
import { looksSecret } from "../../base/secret_names.ts";
import { addProblem } from "../convert/assign_text.ts";
import { fromData } from "../convert/convert.ts";
import { type Field, type Layout, startsWith, stemsOf } from "../describe/fields.ts";
import { childShape } from "../describe/shape.ts";
import { borrow } from "../values/plain_data.ts";
import type { Variable } from "./found.ts";
import { readVariables, type VariableReading } from "./variables.ts";

/** The innermost group that a variable's name puts it in, with the rest of that name as its key. */
export function placeOf(
  name: string,
  layout: Layout,
): { group: Pick<Field, "path" | "shape">; key: string } | undefined {
  const { shape, fields, naming } = layout;
  for (const group of fields.filter(({ isGroup }) => isGroup).reverse()) {
    const stem = stemsOf(group, naming).find((each) => startsWith(name, each, naming));
    if (stem) return { group, key: name.slice(stem.length) };
  }
  if (!startsWith(name, naming.prefix, naming)) return undefined;
  return { group: { path: [], shape }, key: name.slice(naming.prefix.length) };
}

/** Calls `use` with a variable's value, unless that counts as unset or the test config keeps it out. */
function withValue(variable: Variable, path: string[], reading: VariableReading, use: (value: unknown) => void): void {
  const { found, how, routes, layout: { holdsCredentials } } = reading;
  const { name, source } = variable;
  if (name.startsWith("TESTENV_")) return;
  try {
    const value = routes(name, path, (asked) => asked === name ? [variable] : [])[0]?.value();
    if (typeof value === "string" && (looksSecret(name) || holdsCredentials(value))) found.secrets.push(value);
    if (value !== undefined && (value !== "" || how.keepEmpty)) use(value);
  } catch (error) {
    addProblem(error, path, source, found);
  }
}

/** Gives a variable to the object that it belongs in, if that keeps keys which it does not declare. */
function keepUndeclared(variable: Variable, reading: VariableReading): void {
  const place = placeOf(variable.name, reading.layout);
  if (!place?.key) return;
  const { group: { shape }, key } = place;
  if (shape.otherKeys !== "keeps" || shape.fields.has(key)) return;
  const path = [...place.group.path, key];
  withValue(variable, path, reading, (given) => {
    const value = borrow(fromData(given, childShape(shape, key), reading.how), childShape(shape, key));
    reading.found.assignments.push({ path, value, source: () => variable.source });
  });
}

/** A `preprocess` on the whole object sees each variable, as it would in `process.env`. */
function keepForPreprocess(variable: Variable, reading: VariableReading): void {
  const { layout: { naming }, found } = reading;
  if (!startsWith(variable.name, naming.prefix, naming)) return;
  const key = variable.name.slice(naming.prefix.length);
  withValue(variable, [key], reading, (value) => found.variables.set(key, value));
}

/**
 * Adds one source's variables to what has been found, and gives those that no field declares. `names` are those of what
 * the variables set.
 */
export function addVariables(variables: Variable[], names: string[], reading: VariableReading): Variable[] {
  const undeclared = readVariables(variables, names, reading);
  for (const variable of undeclared) keepUndeclared(variable, reading);
  if (reading.layout.shape.takesText) variables.forEach((variable) => keepForPreprocess(variable, reading));
  return undeclared;
}
