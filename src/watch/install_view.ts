// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
// Puts the view in every place where code finds the environment, as far as the runtime allows.
import { MAX_DEPTH } from "../base/limits.ts";
import { sharedState } from "../base/shared_state.ts";
import { realProcess, syncExports } from "../host/builtin.ts";
import { makeBunSpawnFollow } from "../host/bun_spawn.ts";
import { type Host, nameKey } from "../host/host.ts";
import { watching } from "../host/watcher.ts";
import { currentLayer, entriesOf } from "./layer.ts";
import { copyOf, layered, viewOf, views } from "./view.ts";

/** A proxy cannot be cloned, and Node's own `process.env` can. */
function letViewsBeCloned(): void {
  const global = globalThis as { structuredClone?: (value: unknown, options?: never) => unknown };
  const clone = global.structuredClone!;
  function plain(value: unknown, depth: number): unknown {
    if (typeof value !== "object" || value === null || depth > MAX_DEPTH) return value;
    if (views().has(value)) return { ...value };
    if (Array.isArray(value)) return value.map((item) => plain(item, depth + 1));
    if (Object.prototype.toString.call(value) !== "[object Object]") return value;
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, plain(field, depth + 1)]));
  }
  global.structuredClone &&= (value, options) => {
    try {
      return clone(value, options);
    } catch {
      return clone(plain(value, 0), options);
    }
  };
}

/** Deno's own `process.env` and `node:child_process` go through these methods. */
function installOnDeno(host: Host, key: (name: string) => string): void {
  const { get, set, delete: remove, toObject } = Deno.env;
  const variables = layered({
    get: (name) => get(name),
    set: (name, value) => value === undefined ? remove(name) : set(name, value),
    names: () => Object.keys(toObject()),
  }, key);
  const read = (name: string): string | undefined => (watching.watcher?.read(name), variables.get(name));
  const write = (
    name: string,
    value?: string,
  ): void => (watching.watcher?.write(name, value), variables.set(name, value));
  Object.assign(Deno.env, {
    get: read,
    has: (name: string) => read(name) !== undefined,
    set: (name: string, value: string) => write(name, `${value}`),
    delete: (name: string) => write(name),
    toObject() {
      const copy = currentLayer() ? copyOf(variables) : toObject();
      watching.watcher?.copy(Object.keys(copy));
      // Deno's spawnSync adds this to the real environment, so the most that it can do with a name is to empty it.
      const hidden = [...entriesOf(currentLayer()).values()].filter(([name, value]) =>
        value === undefined && get(name)
      );
      if (hidden.length > 0 && /Sync .*child_process/.test(new Error().stack ?? "")) {
        for (const [name] of hidden) copy[name] = "";
      }
      return copy;
    },
  });

  class Command extends Deno.Command {
    constructor(command: string | URL, options: Deno.CommandOptions = {}) {
      const inherits = !options.clearEnv, hasLayer = inherits && currentLayer() !== undefined;
      if (inherits) watching.watcher?.spawn();
      // Without permission for all names, a child can be given more of them, but not fewer.
      const clearEnv = hasLayer && host.env.allows();
      const own = clearEnv
        ? copyOf(variables)
        : Object.fromEntries([...entriesOf(currentLayer()).values()].filter(([, value]) => value !== undefined));
      super(
        command,
        hasLayer ? { ...options, clearEnv, env: { ...own, ...options.env } as Record<string, string> } : options,
      );
    }
  }
  Object.defineProperty(Deno, "Command", { value: Command });
}

/** It can be called again, and then covers a `process.env` that a test has replaced since. */
export function installView(host: Host): void {
  const key = nameKey(host.platform), state = sharedState("view", () => ({ isInstalled: false }));
  if (!state.isInstalled) {
    state.isInstalled = true;
    if ("Deno" in globalThis) installOnDeno(host, key);
    else letViewsBeCloned();
    if ("Bun" in globalThis) makeBunSpawnFollow();
  }
  if ("Deno" in globalThis || views().has(process.env)) return;
  process.env = viewOf(process.env, key);
  syncExports();
  if (!host.outerEnv) return;

  // Child processes take the real environment. All else that reads it is the runner's own business.
  const real = realProcess();
  real.env = viewOf(real.env, key, { watcher: { list: () => watching.watcher?.spawn(true) } });
}
