// A runner adds to the environment by itself. These give the host as a load must see it then.
import { type Autoloaded, type Changes, type Host, withChanges } from "../host/host.ts";
import type { Snapshot } from "../host/snapshot.ts";
import type { RunnerContext } from "../run/context.ts";

/** The host, which then also knows what the runner has loaded from `.env` files. */
export function withAutoloaded(host: Host, { autoloaded: find }: RunnerContext): Host {
  if (!find) return host;
  let found: Map<string, Autoloaded> | undefined;
  return {
    ...host,
    autoloaded() {
      found ??= find();
      return found;
    },
  };
}

/** The host, which reads these values in the place of the environment's own. */
export function withValues(host: Host, values: Changes | undefined): Host {
  if (!values?.size) return host;
  const snapshot = (): Snapshot => ({ ...host.env.snapshot(), ...Object.fromEntries(values) });
  return { ...host, env: { ...host.env, ...withChanges(host, values), snapshot } };
}
