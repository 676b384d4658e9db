import type { Environment } from "./host.ts";

/** Looks `env` up each time, because tests replace `process.env` whole. */
export function environmentOf(owner: Pick<NodeJS.Process, "env">): Environment {
  return {
    allows: () => true,
    get(name) {
      const value = owner.env[name];
      // "toString" and its like come from the prototype.
      return typeof value === "string" ? value : undefined;
    },
    set(name, value) {
      if (value === undefined) delete owner.env[name];
      else owner.env[name] = value;
    },
    // Object.keys takes quadratic time under Node, and is the quicker under Bun.
    names: () =>
      "Bun" in globalThis
        ? Object.keys(owner.env)
        : Reflect.ownKeys(owner.env).filter((name) => typeof name === "string"),
    snapshot: () => ({ ...owner.env }),
  };
}
