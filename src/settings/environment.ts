import { TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import type { Environment } from "../host/host.ts";
import { type Watcher, watching } from "../host/watcher.ts";
import type { Inherited } from "../resolve/start.ts";
import { type Field, namesOf, type Naming } from "./fields.ts";
import type { Platform } from "./platform.ts";
import type { SettingsOptions } from "./types.ts";
import type { Variable } from "./variables.ts";

/** One look at the variables that settings read. */
export interface Look {
  readonly environment: Variable[];
  /** What Bun loaded by itself, which ranks lower. */
  readonly autoloaded: Variable[];
  /** The environment as env files see it. It remembers what they ask for. */
  readonly start: Inherited;
  /** Whether a new look would be the same. It runs in each `get()`. */
  isCurrent(): boolean;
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
export function watchEnvironment(
  platform: Platform,
  fields: Field[],
  naming: Naming,
  options: SettingsOptions,
): () => Look {
  const exact = [...new Set(fields.flatMap(namesOf))], keys = new Set(exact.map(naming.key));
  const records = fields.filter(({ shape }) => shape.values);
  const stems = records.flatMap(({ variables: [own], formerName = own }) => [own, formerName]).map((name) =>
    naming.key(name + naming.delimiter)
  );
  const belongs = (name: string, key = naming.key(name)): boolean =>
    keys.has(key) || stems.some((stem) => key.startsWith(stem));
  const values = (): Values => options.env ? valuesOf(options.env) : platform.env();
  const loadedFrom = (name: string): string | undefined => options.env ? undefined : platform.autoloadedFrom(name);
  // Only names in another case, and the keys of a record, have to be searched for.
  const needsNames = !naming.caseSensitive || stems.length > 0;

  return () => {
    const env = values(), names = needsNames && env.allows() ? env.names() : undefined;
    // With Deno's list of allowed names, a field's own must be on it.
    const isOwn = (name: string): boolean => fields.some(({ variables, isGroup }) => !isGroup && variables[0] === name);
    const wanted = names?.filter((name) => belongs(name)) ?? exact.filter((name) => env.allows(name) || isOwn(name));
    const asked = new Map(wanted.map((name) => [name, env.get(name)]));
    const seen = wanted.filter((name) => asked.get(name) !== undefined).map((name) => ({
      name,
      value: asked.get(name),
      file: loadedFrom(name),
    }));
    const variable = ({ name, value, file }: typeof seen[number]): Variable => {
      const place = file ? `${file} (loaded by Bun)` : options.env ? "the option env" : "the environment";
      return { name, source: printable(`${name} in ${place}`), value: () => value };
    };
    if (watching.watcher && !options.env) tellAudit(watching.watcher, seen.map(({ name }) => name), fields, naming);

    const autoloaded = seen.filter(({ file }) => file);
    let known = names;
    return {
      environment: seen.filter(({ file }) => !file).map(variable),
      autoloaded: autoloaded.map(variable),
      start: {
        get(name) {
          if (!env.allows(name)) return undefined;
          const text = asked.set(name, env.get(name)).get(name);
          return typeof text !== "string" || loadedFrom(name) || (text === "" && !options.keepEmpty)
            ? undefined
            : { text };
        },
        names: () => [],
        allows: env.allows,
      },
      isCurrent() {
        const now = values();
        for (const [name, value] of asked) if (now.get(name) !== value) return false;
        if (!autoloaded.every(({ name }) => loadedFrom(name))) return false;
        if (!known) return true;
        const present = now.names();
        if (present.length === known.length && present.every((name, at) => name === known![at])) return true;
        if (present.some((name) => !asked.has(name) && belongs(name))) return false;
        known = present;
        return true;
      },
    };
  };
}

function tellAudit(watcher: Watcher, seen: string[], fields: Field[], { key }: Naming): void {
  const isUnset = (field: Field): boolean =>
    !field.isGroup && !namesOf(field).some((name) => seen.map(key).includes(key(name)));
  for (const name of [...seen, ...fields.filter(isUnset).map(({ variables }) => variables[0])]) {
    watcher.read(name, true);
  }
}
