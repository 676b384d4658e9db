// A view of the environment: it shows each `isolateEnv` call its own layer, and tells an audit what is read.
import { sharedState } from "../base/shared_state.ts";
import { BEHIND_VIEW, behindView, plainProperty, unsetIn } from "../host/process_env.ts";
import type { Snapshot } from "../host/snapshot.ts";
import { type Watcher, watching } from "../host/watcher.ts";
import { currentLayer, entriesOf, hidesAll, layers, lookUp } from "./layer.ts";

/** The least that an environment can do. */
export interface Store {
  get(name: string): string | undefined;
  set(name: string, value: string | undefined): void;
  names(): string[];
}

type Env = Record<string | symbol, unknown>;

/** `base`, as the code that is running should see it. */
export function layered(base: Store, key: (name: string) => string): Store {
  return {
    get(name) {
      const layer = currentLayer();
      const entry = layer && lookUp(layer, key(name));
      if (entry) return entry.value;
      return hidesAll(layer) ? undefined : base.get(name);
    },
    set(name, value) {
      const layer = currentLayer();
      if (!layer) return base.set(name, value);
      const spelling = lookUp(layer, key(name))?.name ?? name;
      layer.values.set(key(name), { name: spelling, value });
      layer.onWrite?.(name, value);
    },
    names() {
      const entries = entriesOf(currentLayer());
      const below = hidesAll(currentLayer()) ? [] : base.names();
      if (entries.size === 0) return below;
      const keysBelow = new Set(below.map(key));
      const added = Array.from(entries.values(), ({ name }) => name).filter((name) => !keysBelow.has(key(name)));
      const isHidden = (name: string): boolean => entries.has(key(name)) && entries.get(key(name))!.value === undefined;
      return [...below, ...added].filter((name) => !isHidden(name));
    },
  };
}

export function copyOf(variables: Store): Record<string, string> {
  return Object.fromEntries(variables.names().map((name) => [name, variables.get(name)!]));
}

/** The views that have been made, by any copy of this code. */
export const views = (): WeakSet<object> => sharedState("views", () => new WeakSet());

/** What stands in for `original` as `process.env`. Of another view, it takes the place. */
export function viewOf(
  original: NodeJS.ProcessEnv,
  key: (name: string) => string,
  told: { readonly watcher?: Partial<Watcher> } = watching,
): NodeJS.ProcessEnv {
  const real = behindView(original) as Env;
  const store: Store = {
    get(name) {
      const value = real[name];
      // "toString" and its like come from the prototype.
      return typeof value === "string" || Object.hasOwn(real, name) ? value as string : undefined;
    },
    set(name, value) {
      if (value === undefined) unsetIn(real as Snapshot, name);
      else real[name] = value;
    },
    names: () => Object.keys(real),
  };
  const variables = layered(store, key);

  function set(name: string | symbol, value: unknown): true {
    // Outside a layer the runtime makes of a value what it always does.
    if (typeof name === "string") told.watcher?.write?.(name, `${value}`);
    if (typeof name === "string" && currentLayer()) variables.set(name, `${value}`);
    else real[name] = value;
    return true;
  }

  // Printing an object looks at a proxy's target.
  const target: Env = { [Symbol.for("nodejs.util.inspect.custom")]: () => ({ ...view }) };
  const view = new Proxy(target, {
    get(_, name) {
      if (typeof name === "symbol") return name === BEHIND_VIEW ? real : real[name];
      told.watcher?.read?.(name);
      // In an audit every read comes through here, and mostly `isolateEnv` has never been called.
      if (!layers.storage) return real[name];
      return variables.get(name) ?? Object.getPrototypeOf(target)[name];
    },
    has(_, name) {
      if (typeof name === "symbol") return name in real;
      told.watcher?.read?.(name);
      return variables.get(name) !== undefined || name in target;
    },
    getOwnPropertyDescriptor(_, name) {
      if (typeof name === "symbol") return undefined;
      told.watcher?.probe?.(name);
      const value = variables.get(name);
      return value === undefined ? undefined : plainProperty(value);
    },
    ownKeys() {
      const names = variables.names();
      told.watcher?.list?.(names);
      return names;
    },
    set: (_, name, value) => set(name, value),
    defineProperty: (_, name, { value }) => set(name, value),
    deleteProperty(_, name) {
      if (typeof name === "symbol") return delete real[name];
      told.watcher?.write?.(name, undefined);
      variables.set(name, undefined);
      return true;
    },
    getPrototypeOf: () => Object.getPrototypeOf(real),
  }) as NodeJS.ProcessEnv;
  views().add(view);
  return view;
}
