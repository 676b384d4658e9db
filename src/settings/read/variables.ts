// Picks the variables that belong to fields, from the environment, an env file or the secrets folder.
import { addProblem, assignText } from "../convert/assign_text.ts";
import type { Conversion } from "../convert/convert.ts";
import { type Field, hasOpenKeys, isCamelCase, type Layout, namesOf, stemsOf } from "../describe/fields.ts";
import type { Shape } from "../describe/shape.ts";
import { borrow } from "../values/plain_data.ts";
import type { Found, Variable } from "./found.ts";
import { fieldsByNames } from "./open_keys.ts";

/**
 * Gives the variables that may set the place at `path` under `name`, best first. `claim` gives those of a source that
 * have a name.
 */
export type Routes = (name: string, path: readonly string[], claim: (name: string) => Variable[]) => Variable[];

export const DIRECT: Routes = (name, _path, claim) => claim(name);

/** What all the sources of one reading share. */
export interface VariableReading {
  readonly layout: Layout;
  readonly how: Conversion;
  readonly found: Found;
  readonly routes: Routes;
}

function takesOnlyObject({ types, literals }: Shape): boolean {
  return types.size === 1 && literals.length === 0;
}

/** Adds one source's variables to what has been found, and gives those that no field declares. */
export function readVariables(variables: Variable[], names: string[], reading: VariableReading): Variable[] {
  const { layout, how, found, routes } = reading;
  const { naming } = layout;
  const unclaimed = new Set(variables);

  // The last one written comes first.
  const byKey = new Map<string, Variable[]>();
  for (const variable of variables.toReversed()) {
    const key = naming.key(variable.name);
    if (!byKey.has(key)) byKey.set(key, []);
    byKey.get(key)!.push(variable);
  }

  /** Of names that differ only in case, the one that is spelt as ours comes first. */
  function claim(name: string, { rivals = [], path, variables: [own] }: Field): Variable[] {
    // A key in camel case counts only in its own letter case, or `userName` would get the system's USERNAME.
    const asSpelt = path.filter((key) => isCamelCase(key) && name.includes(key) && !own.includes(key));
    const fits = (variable: Variable): boolean =>
      !rivals.includes(variable.name) && asSpelt.every((key) => variable.name.includes(key));
    const spellings = byKey.get(naming.key(name))?.filter(fits) ?? [];
    for (const variable of spellings) unclaimed.delete(variable);
    return spellings.sort((a, b) => Number(b.name === name) - Number(a.name === name));
  }

  /** It tells whether the variable counts as set. */
  function assign(field: Field, { source, value }: Variable): boolean {
    const { path, shape, isGroup } = field;
    const text = value();
    if (typeof text !== "string") {
      found.assignments.push({ path, value: borrow(text, shape), source: () => source, isData: true });
      return true;
    }
    if (text === "" && (!how.keepEmpty || isGroup)) return false;
    const fits = !isGroup || !takesOnlyObject(shape) || text.trimStart().startsWith("{") || shape.takesText?.(text);
    if (fits) assignText(field, text, source, how, found, { anyCase: !naming.caseSensitive, written: text });
    // With no prefix, a group called `user` or `home` meets the system's variable of that name.
    else if (naming.prefix) found.problems.push({ path, message: "must be a JSON object", source });
    return true;
  }

  function assignFirst(field: Field, candidates: Variable[]): void {
    for (const variable of candidates) {
      try {
        if (assign(field, variable)) return;
      } catch (error) {
        return addProblem(error, field.path, variable.source, found);
      }
    }
  }

  /** A group's JSON comes before the variables inside it, which win. */
  function readFields(fields: Field[]): void {
    for (const field of fields) {
      assignFirst(
        field,
        namesOf(field).flatMap((name) => routes(name, field.path, (whole) => claim(whole, field))),
      );
      if (!hasOpenKeys(field)) continue;
      for (const stem of stemsOf(field, naming)) readFields(fieldsByNames(field, stem, names, naming));
    }
  }

  readFields(layout.fields);
  return [...unclaimed];
}
