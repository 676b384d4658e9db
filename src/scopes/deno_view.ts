// Deno's own `process.env` and `node:child_process` go through `Deno.env`, so under Deno the view is put there.
import { unstubbedDenoEnv } from "../host/deno_env.ts";
import { type Host, nameKey } from "../host/host.ts";
import { watching } from "../host/watcher.ts";
import { currentLayer, entriesOf } from "./layer.ts";
import { copyOf, layered, type Store } from "./view.ts";

/** Patches the methods of `Deno.env`, which has no other way to show each async context its own values. */
function patchDenoEnv(real: Deno.Env, variables: Store): void {
  function read(name: string): string | undefined {
    watching.watcher?.read(name);
    return variables.get(name);
  }

  function write(name: string, value: string | undefined): void {
    watching.watcher?.write(name, value);
    variables.set(name, value);
  }

  function toObject(): Record<string, string> {
    const copy = currentLayer() ? copyOf(variables) : real.toObject();
    watching.watcher?.copy(Object.keys(copy));
    // Deno's spawnSync adds this to the real environment, so the most that it can do with a name is to empty it.
    const hidden = [...entriesOf(currentLayer()).values()].filter(({ name, value }) =>
      value === undefined && real.get(name)
    );
    if (hidden.length > 0 && /Sync .*child_process/.test(new Error().stack ?? "")) {
      for (const { name } of hidden) copy[name] = "";
    }
    return copy;
  }

  const methods: Deno.Env = {
    get: read,
    has: (name) => read(name) !== undefined,
    set: (name, value) => write(name, `${value}`),
    delete: (name) => write(name, undefined),
    toObject,
  };
  Object.assign(Deno.env, methods);
  Object.assign(unstubbedDenoEnv(), methods);
}

function optionsInLayer(host: Host, variables: Store, options: Deno.CommandOptions): Deno.CommandOptions {
  if (host.env.allows()) return { ...options, clearEnv: true, env: { ...copyOf(variables), ...options.env } };
  // Without permission for all names, a child can be given more of them, but not fewer.
  const added: Record<string, string> = {};
  for (const { name, value } of entriesOf(currentLayer()).values()) {
    if (value !== undefined) added[name] = value;
  }
  return { ...options, env: { ...added, ...options.env } };
}

/** Patches `Deno.Command`, which gives a child the real environment. */
function patchDenoCommand(host: Host, variables: Store): void {
  class Command extends Deno.Command {
    constructor(command: string | URL, options: Deno.CommandOptions = {}) {
      const inherits = !options.clearEnv;
      if (inherits) watching.watcher?.spawn();
      super(command, inherits && currentLayer() ? optionsInLayer(host, variables, options) : options);
    }
  }
  Object.defineProperty(Deno, "Command", { value: Command });
}

export function installViewOnDeno(host: Host): void {
  const real = { ...unstubbedDenoEnv() };
  const store: Store = {
    get: (name) => real.get(name),
    set: (name, value) => value === undefined ? real.delete(name) : real.set(name, value),
    names: () => Object.keys(real.toObject()),
  };
  const variables = layered(store, nameKey(host.platform));
  patchDenoEnv(real, variables);
  patchDenoCommand(host, variables);
}
