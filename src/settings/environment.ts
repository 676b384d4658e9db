import { printable } from "../base/text.ts";
import { stillAutoloaded } from "../host/autoload.ts";
import { type Host, peek } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { watching } from "../host/watcher.ts";
import type { Start } from "../resolve/variables.ts";
import type { Field, Naming } from "./fields.ts";
import type { Variable } from "./variables.ts";

/** One look at the variables that settings read. */
export interface Look {
  readonly environment: Variable[];
  /** What Bun loaded by itself, which ranks lower. */
  readonly autoloaded: Variable[];
  /** The environment as env files see it. It remembers what they ask for. */
  readonly start: Start;
  /** Whether a new look would be the same. */
  isCurrent(): boolean;
}

/** Makes the function that looks at the environment for these fields. */
export function watchEnvironment(host: Host, fields: Field[], naming: Naming, keepEmpty: boolean): () => Look {
  const { env } = host;
  const keys = new Set(fields.flatMap(({ variables }) => variables.map(naming.key)));
  const recordStems = fields.filter(({ shape }) => shape.values).map(({ variables }) =>
    naming.key(variables[0] + naming.delimiter)
  );

  function belongs(name: string): boolean {
    const key = naming.key(name);
    return keys.has(key) || recordStems.some((stem) => key.startsWith(stem));
  }

  function readFields(): [name: string, text: string, autoloadedFrom?: string][] {
    // With a list of allowed names, only exact names can be asked for. A field's own must be on it.
    const pairs = env.allows()
      ? Object.entries(env.snapshot()).filter(([name]) => belongs(name))
      : fields.flatMap((field) =>
        field.variables.map((name, at) => [name, at > 0 || field.isGroup ? peek(env, name) : env.get(name)] as const)
      );
    const autoloaded = stillAutoloaded(host);
    return pairs.flatMap(([name, text]) => text === undefined ? [] : [[name, text, autoloaded.get(name)?.path]]);
  }

  return () => {
    const seen = readFields();
    for (const [name] of seen) watching.watcher?.read(name, true);
    for (const { variables, isGroup } of watching.watcher ? fields : []) {
      const isSet = seen.some(([name]) => variables.map(naming.key).includes(naming.key(name)));
      if (!isSet && !isGroup) watching.watcher?.read(variables[0], true);
    }
    const asked = new Map<string, string | undefined>();
    const autoloaded = stillAutoloaded(host);
    const variable = ([name, text, path]: typeof seen[number]): Variable => {
      const place = path ? `${pathsFor(host.platform).relative(host.cwd(), path)} (loaded by Bun)` : "the environment";
      return { name, source: printable(`${name} in ${place}`), text: () => text };
    };
    return {
      environment: seen.filter(([, , path]) => !path).map(variable),
      autoloaded: seen.filter(([, , path]) => path).map(variable),
      start: {
        get(name) {
          const text = peek(env, name);
          asked.set(name, text);
          return text === undefined || autoloaded.has(name) || (text === "" && !keepEmpty) ? undefined : { text };
        },
        names: () => [],
        allows: env.allows,
      },
      isCurrent() {
        const now = readFields();
        return now.length === seen.length &&
          now.every((row, at) => row.every((cell, column) => cell === seen[at][column])) &&
          [...asked].every(([name, text]) => peek(env, name) === text);
      },
    };
  };
}
