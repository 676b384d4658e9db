import type { Environment, Host } from "./host.ts";
import { IS_BUN } from "./runtime.ts";

/** A view that stands in for `process.env`, as for `isolateEnv`, gives the object behind it under this key. */
export const BEHIND_VIEW: symbol = /* @__PURE__ */ Symbol.for("testenv.behind");

/** The object behind `env` if that is a view, or else `env` itself. */
export function behindView<T extends object>(env: T): T {
  return (Reflect.get(env, BEHIND_VIEW) as T | undefined) ?? env;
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
    Object.defineProperty(owner, "env", { value: object, writable: true, enumerable: true, configurable: true });
  },
};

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
      if (value === undefined) delete owner.env[name];
      else owner.env[name] = value;
    },
    // Object.keys takes quadratic time under Node, and is the quicker under Bun.
    names: () =>
      IS_BUN ? Object.keys(owner.env) : Reflect.ownKeys(owner.env).filter((name) => typeof name === "string"),
    snapshot: () => ({ ...owner.env }),
  };
}
