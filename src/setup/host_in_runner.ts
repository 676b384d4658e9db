// A runner adds to the environment by itself. These give the host as a load must see it then.
import type { Autoloaded, Host } from "../host/host.ts";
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

/** The host, with the values that the runner's own option is going to set. */
export function withRunnerOption(host: Host, { runnerOption }: RunnerContext): Host {
  if (!runnerOption?.values.size) return host;
  const { values } = runnerOption;
  return {
    ...host,
    env: {
      ...host.env,
      get: (name) => values.get(name) ?? host.env.get(name),
      names: () => [...new Set([...host.env.names(), ...values.keys()])],
      snapshot: () => ({ ...host.env.snapshot(), ...Object.fromEntries(values) }),
    },
  };
}
