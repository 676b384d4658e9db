import { printable } from "../../base/text.ts";
import { hasOpenKeys, type Layout, namesOf, startsWith, stemsOf, takesEveryVariable } from "../describe/fields.ts";
import { cannotLoad } from "../refusals.ts";
import type { SettingsOptions } from "../types.ts";
import { isObject, isThenable } from "../values/kinds.ts";
import type { Data } from "../values/plain_data.ts";
import type { Variable } from "./found.ts";

/** One look at the variables that settings read. */
export interface Look {
  /** The names of those that are set. */
  readonly present: string[];
  /** What messages call the environment. */
  readonly title: string;
  /** It remembers what it was asked for. */
  get(name: string): unknown;
  /** Whether a name is that of a field, or of something inside one. */
  isDeclared(name: string): boolean;
  /** Whether a new look would be the same. It runs in each `get()`. */
  isCurrent(): boolean;
}

export function variableOf(look: Look, name: string, place = look.title): Variable {
  const value = look.get(name);
  return { name, source: printable(`${name} in ${place}`), isInEnvironment: true, value: () => value };
}

/** The environment, or what the option `env` gives in its place. */
export interface Values {
  names(): string[];
  get(name: string): unknown;
}

export function valuesOf(option: NonNullable<SettingsOptions["env"]>): Values {
  const given = (typeof option === "function" ? option() : option) as Data;
  if (!isObject(given) || isThenable(given)) {
    throw cannotLoad('"env" must be or give an object. If it is a promise, await it first.');
  }
  return {
    names: () => Object.keys(given),
    get: (name) => name in Object.prototype ? undefined : given[name] ?? undefined,
  };
}

/** The variables that the schema lists. */
export function exactNames({ fields, options: { fileSuffix = "" } }: Layout): string[] {
  return [...new Set(fields.flatMap(namesOf).flatMap((name) => [name, name + fileSuffix]))];
}

/** Makes the function that looks at the environment for these fields. `realEnv` is the platform's `env`. */
export function watchEnvironment(realEnv: (layout: Layout) => () => Values, layout: Layout): () => Look {
  const { shape, fields, naming, options } = layout;
  const exact = exactNames(layout);
  const keys = new Set(exact.map(naming.key));
  const open = fields.filter((field) => hasOpenKeys(field) || field.shape.otherKeys === "keeps");
  const stems = open.flatMap((field) => stemsOf(field, naming)).map(naming.key);
  const takesAll = takesEveryVariable(shape);
  // Only names in another case, and those that the schema does not list, have to be searched for.
  const needsSearch = !naming.caseSensitive || stems.length > 0 || takesAll;

  function isDeclared(name: string): boolean {
    const key = naming.key(name);
    return keys.has(key) || stems.some((stem) => key.startsWith(stem));
  }
  const isWanted = (name: string): boolean => isDeclared(name) || (takesAll && startsWith(name, naming.prefix, naming));

  return () => {
    const values = options.env ? () => valuesOf(options.env!) : realEnv(layout);
    const env = values();
    const asked = new Map<string, unknown>();
    let allNames = needsSearch ? env.names() : undefined;

    function get(name: string): unknown {
      if (!asked.has(name)) asked.set(name, env.get(name));
      return asked.get(name);
    }

    function isCurrent(): boolean {
      const now = values();
      for (const [name, value] of asked) {
        if (now.get(name) !== value) return false;
      }
      if (!allNames) return true;
      const namesNow = now.names();
      if (namesNow.length === allNames.length && namesNow.every((name, at) => name === allNames![at])) return true;
      if (namesNow.some((name) => !asked.has(name) && isWanted(name))) return false;
      allNames = namesNow;
      return true;
    }

    const toAsk = allNames?.filter(isWanted) ?? exact;
    const present = toAsk.filter((name) => get(name) !== undefined);
    const title = options.env ? "the option env" : "the environment";
    return { present, title, get, isDeclared, isCurrent };
  };
}
