import type { Environment, Host } from "./host.ts";
import { IS_BUN } from "./runtime.ts";
import type { Snapshot } from "./snapshot.ts";

declare const Bun: { readonly env: object; readonly version: string };

/** A view that stands in for `process.env`, as for `isolateEnv`, gives the object behind it under this key. */
export const BEHIND_VIEW: symbol = /* @__PURE__ */ Symbol.for("testenv.behind");

/** The object behind `env` if that is a view, or else `env` itself. */
export function behindView<T extends object>(env: T): T {
  return (Reflect.get(env, BEHIND_VIEW) as T | undefined) ?? env;
}

/** A property as an assignment makes it. */
export function plainProperty(value: unknown): PropertyDescriptor {
  return { value, writable: true, enumerable: true, configurable: true };
}

/** Stands for `process.env` while a test of code for browsers has taken it away, or `process` with it. */
const NO_ENV = {};

export const ENV_OBJECT: Host["envObject"] = {
  get: () => behindView(globalThis.process?.env ?? NO_ENV),
  set(object) {
    // A test may have replaced the global. In Jest's sandbox, the bare name would still be the first one.
    const owner = globalThis.process;
    if (!owner) return;
    Reflect.set(owner, "env", object);
    // A test's mock may have made it a getter, or read-only.
    if (owner.env === object) return;
    Object.defineProperty(owner, "env", plainProperty(object));
  },
};

/** Bun acts on each assignment to one of these. In Bun 1.2 they are not enumerable, and `delete` would end that for good. */
const FOLLOWED_BY_BUN = ["TZ", "NODE_TLS_REJECT_UNAUTHORIZED", "BUN_CONFIG_VERBOSE_FETCH"];

export function unsetIn(env: Snapshot, name: string): void {
  const mustStay = IS_BUN && FOLLOWED_BY_BUN.includes(name) && env === Bun.env && !Object.keys(env).includes(name);
  if (!mustStay) {
    delete env[name];
  } else if (env[name] !== undefined) {
    // Only an empty text brings back the default.
    env[name] = "";
    env[name] = undefined;
  }
}

/** A spread would miss a variable that is not enumerable, and takes quadratic time under Node. */
function copyByNames(env: Snapshot): Snapshot {
  const entries: [string, string][] = [];
  for (const name of Object.getOwnPropertyNames(env)) {
    const value = env[name];
    if (value !== undefined) entries.push([name, value]);
  }
  return Object.fromEntries(entries);
}

/** Before 1.4, a test can give Bun's own object a variable that is not enumerable. */
function mayHideVariables(): boolean {
  return Bun.version.startsWith("1.2.") || Bun.version.startsWith("1.3.");
}

function copyOnBun(env: Snapshot): Snapshot {
  // Bun's own object is much quicker to spread.
  const canSpread = env === Bun.env && !mayHideVariables();
  const copy = canSpread ? { ...env } : copyByNames(env);
  for (const name of FOLLOWED_BY_BUN) {
    if (env[name] !== undefined) copy[name] = env[name];
  }
  return copy;
}

/** Looks `env` up each time, because tests replace `process.env` whole. */
export function environmentOf(owner: Pick<NodeJS.Process, "env">): Environment {
  return {
    allows: () => true,
    get(name) {
      const value = owner.env?.[name];
      // "toString" and its like come from the prototype.
      return typeof value === "string" ? value : undefined;
    },
    set(name, value) {
      if (value === undefined) unsetIn(owner.env, name);
      else owner.env[name] = value;
    },
    // Object.keys takes quadratic time under Node, and is the quicker under Bun.
    names: () =>
      IS_BUN ? Object.keys(owner.env) : Reflect.ownKeys(owner.env).filter((name) => typeof name === "string"),
    snapshot() {
      const env = owner.env ?? NO_ENV;
      return IS_BUN ? copyOnBun(env) : copyByNames(env);
    },
  };
}
