import { quote } from "../base/text.ts";
import { stillAutoloaded } from "../host/autoload.ts";
import type { Host } from "../host/host.ts";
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

/** Warns where the runner's own option, which wins, gives a variable another value than the config does. */
export function warnOfContradictions({ variables, reader }: Load, { name: option, values }: RunnerOption): void {
  for (const [name, text] of values) {
    const step = variables.changed.get(variables.key(name));
    if (!step || step.value?.text === text) continue;
    reader.warn(`${option} sets ${quote(name)} too, and wins over the config. Remove one of the two.`, step.origin);
  }
}
