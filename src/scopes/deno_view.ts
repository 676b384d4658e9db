// Deno's own `process.env` and `node:child_process` go through `Deno.env`, so under Deno the view is put there.
import { unstubbedDenoEnv } from "../host/deno_env.ts";
import { type Host, nameKey } from "../host/host.ts";
import { watching } from "../host/watcher.ts";
import { currentLayer, entriesOf } from "./layer.ts";
import { copyOf, layered, type Store } from "./view.ts";

/** Patches the methods of `Deno.env`, which has no other way to show each async context its own values. */
function patchDenoEnv(real: Deno.Env, variables: Store): void {
  /** A layer must not answer where Deno would refuse. */
  function requirePermission(name: string): void {
    if (currentLayer()) real.get(name);
  }

  function get(name: string): string | undefined {
    requirePermission(name);
    watching.watcher?.read(name);
    return variables.get(name);
  }

  function write(name: string, value: string | undefined): void {
    requirePermission(name);
    watching.watcher?.write(name, value);
    variables.set(name, value);
  }

  function toObject(): Record<string, string> {
    const ofProcess = real.toObject();
    const copy = currentLayer() ? copyOf(variables) : ofProcess;
    watching.watcher?.copy(Object.keys(copy));
    // Deno's spawnSync adds this to the real environment, so the most that it can do with a name is to empty it.
    const hidden = Object.keys(ofProcess).filter((name) => !Object.hasOwn(copy, name) && !name.startsWith("TESTENV_"));
    if (hidden.length > 0 && /Sync .*child_process/.test(new Error().stack ?? "")) {
      for (const name of hidden) copy[name] = "";
    }
    return copy;
  }

  const methods: Deno.Env = {
    get,
    has: (name) => get(name) !== undefined,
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

/** Patches `Deno.Command` and its short forms, which give a child the real environment. */
function patchDenoCommand(host: Host, variables: Store): void {
  function withEnvironment(options: Deno.CommandOptions = {}): Deno.CommandOptions {
    const inherits = !options.clearEnv;
    if (inherits) watching.watcher?.spawn();
    return inherits && currentLayer() ? optionsInLayer(host, variables, options) : options;
  }

  class Command extends Deno.Command {
    constructor(command: string | URL, options?: Deno.CommandOptions) {
      super(command, withEnvironment(options));
    }
  }
  Object.defineProperty(Deno, "Command", { value: Command });

  for (const name of ["spawn", "spawnAndWait", "spawnAndWaitSync"].filter((each) => each in Deno)) {
    const value = new Proxy(Reflect.get(Deno, name), {
      apply(start, self, [command, second, third]): unknown {
        const rest = Array.isArray(second) ? [second, withEnvironment(third)] : [withEnvironment(second)];
        return Reflect.apply(start, self, [command, ...rest]);
      },
    });
    Object.defineProperty(Deno, name, { value });
  }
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
