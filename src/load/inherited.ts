import { listNames, quote } from "../base/text.ts";
import { stillAutoloaded } from "../host/autoload.ts";
import type { Autoloaded, Host } from "../host/host.ts";
import type { Inherited } from "../resolve/start.ts";
import type { RunnerOption } from "../run/context.ts";
import type { Load } from "./types.ts";

/** The host's environment, in which what another loader set does not count as set. A pattern can still remove it. */
export function inheritedFrom(host: Host): Inherited {
  const { env } = host;
  const autoloaded = stillAutoloaded(host);
  let names: string[] | undefined;
  return {
    get(name) {
      const text = autoloaded.has(name) ? autoloaded.get(name)!.hidden : env.get(name);
      return text === undefined ? undefined : { text };
    },
    names() {
      names ??= Object.keys(env.snapshot());
      return names;
    },
    allows: env.allows,
  };
}

/**
 * Deals with what another loader set and the load does not change. Where it hid a value that the config keeps, that
 * comes back. The rest is dropped if the caller asks, or stays. Bun's get a warning, unless `inherit` asks for them by
 * name, as the audit advises.
 */
export function settleAutoloaded({ instructions, reader, changes, variables }: Load, drops = false): void {
  const askedFor = instructions.config.inherit?.patterns ?? [];
  const left = new Map<string, Autoloaded>();
  for (const [name, loaded] of stillAutoloaded(reader.host)) {
    if (changes.has(name)) continue;
    if (drops || variables.kept.has(name)) changes.set(name, loaded.hidden);
    else if (loaded.turnOff && !askedFor.includes(name)) left.set(name, loaded);
  }
  if (left.size > 0) warnOfBunsLoading(left, reader);
}

function warnOfBunsLoading(left: ReadonlyMap<string, Autoloaded>, reader: Load["reader"]): void {
  const [first] = left.values();
  const files = listNames([...new Set(Array.from(left.values(), ({ path }) => reader.nameOf(path!)))]);
  reader.warn(
    `${files}: Bun loaded ${listNames([...left.keys()])} by itself, which Deno and Node do not. ` +
      `List the file in env_files, or turn Bun's loading off with ${first.turnOff}.`,
  );
}

/** Warns where the runner's own option, which wins, gives a variable another value than the config does. */
export function warnOfContradictions({ variables, reader }: Load, { name: option, values }: RunnerOption): void {
  for (const [name, text] of values) {
    const step = variables.changed.get(variables.key(name));
    if (!step || step.value?.text === text) continue;
    reader.warn(`${option} sets ${quote(name)} too, and wins over the config. Remove one of the two.`, step.origin);
  }
}
