import { listNames } from "../base/text.ts";
import type { Reader } from "../formats/reader.ts";
import { stillAutoloaded } from "../host/autoload.ts";
import type { Host } from "../host/host.ts";
import type { Start } from "../resolve/variables.ts";

/** The host's environment, in which what another loader set does not count as set. A pattern can still remove it. */
export function inheritedStart(host: Host): Start {
  const { env } = host, autoloaded = stillAutoloaded(host);
  let names: string[] | undefined;
  return {
    get(name) {
      const text = autoloaded.has(name) ? undefined : env.get(name);
      return text === undefined ? undefined : { text };
    },
    names: () => names ??= Object.keys(env.snapshot()),
    allows: env.allows,
  };
}

/** Deals with what the runtime loaded by itself and the load does not touch: it is dropped, or stays with a warning. */
export function settleAutoloaded(reader: Reader, changes: Map<string, string | undefined>, drops = false): void {
  const left = [...stillAutoloaded(reader.host)].filter(([name]) => !changes.has(name));
  if (drops) return left.forEach(([name]) => changes.set(name, undefined));
  if (left.length === 0) return;
  const files = listNames([...new Set(left.map(([, { path }]) => reader.nameOf(path)))]);
  reader.warn(
    `${files}: Bun loaded ${listNames(left.map(([name]) => name))} by itself, which Deno and Node do not. ` +
      "List the file in env_files, or turn Bun's loading off with --no-env-file or with env = false in bunfig.toml.",
  );
}
