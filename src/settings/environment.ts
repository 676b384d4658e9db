import { TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import type { Environment } from "../host/host.ts";
import { hasOpenKeys, type Layout, namesOf, startsWith, stemsOf, takesEveryVariable } from "./fields.ts";
import type { Variable } from "./found.ts";
import type { SettingsOptions } from "./types.ts";

/** One look at the variables that settings read. */
export interface Look extends Pick<Environment, "allows"> {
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
interface Values extends Pick<Environment, "names" | "allows"> {
  get(name: string): unknown;
}

function valuesOf(option: NonNullable<SettingsOptions["env"]>): Values {
  const given = (typeof option === "function" ? option() : option) as Record<string, unknown>;
  if (typeof given !== "object" || given === null || typeof given.then === "function") {
    throw new TestEnvError(
      'Cannot load the settings: "env" must be or give an object. If it is a promise, await it first.',
    );
  }
  return {
    allows: () => true,
    names: () => Object.keys(given),
    get: (name) => name in Object.prototype ? undefined : given[name] ?? undefined,
  };
}

/** Makes the function that looks at the environment for these fields. */
export function watchEnvironment(realEnv: () => Environment, { shape, fields, naming, options }: Layout): () => Look {
  const values = (): Values => options.env ? valuesOf(options.env) : realEnv();
  const exact = new Set(fields.flatMap(namesOf).flatMap((name) => [name, name + (options.fileSuffix ?? "")]));
  const keys = new Set(Array.from(exact, naming.key));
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
  const isOwnName = (name: string): boolean =>
    fields.some(({ variables, isGroup }) => !isGroup && variables[0] === name);

  return () => {
    const env = values();
    const asked = new Map<string, unknown>();
    let allNames = needsSearch && env.allows() ? env.names() : undefined;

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

    // With Deno's list of allowed names, a field's own must be on it.
    const toAsk = allNames?.filter(isWanted) ?? [...exact].filter((name) => env.allows(name) || isOwnName(name));
    const present = toAsk.filter((name) => get(name) !== undefined);
    const title = options.env ? "the option env" : "the environment";
    return { present, title, get, allows: env.allows, isDeclared, isCurrent };
  };
}
