import { HOST_VARIABLES } from "../base/host_variables.ts";
import { NameSet } from "../base/name_set.ts";
import type { Guard } from "../config/types.ts";
import { type Changes, type Environment, type Host, nameKey, withChanges } from "../host/host.ts";

function namesThatFit(host: Host, guard: Guard, env: Pick<Environment, "names">): string[] {
  if (!guard.name.includes("*")) return [guard.name];
  const covered = new NameSet(nameKey(host.platform), [guard.name]);
  return env.names().filter((name) => covered.has(name)).sort();
}

export function guardedNames(host: Host, guards: readonly Guard[]): string[] {
  return guards.flatMap((guard) => namesThatFit(host, guard, host.env));
}

/**
 * All that guards look at once `changes` are written, as one text. While that stays the same the guards need not run
 * again, and their code need not be loaded.
 */
export function guardedValues(host: Host, guards: readonly Guard[], changes?: Changes): string {
  const env = changes ? withChanges(host, changes) : host.env;
  const names = guards.flatMap((guard) => namesThatFit(host, guard, env));
  if (guards.some(({ kind }) => kind === "hosts")) {
    names.push(...HOST_VARIABLES.filter((name) => host.env.allows(name)));
  }
  // No name or value can hold a NUL.
  return names.map((name) => `${name}=${env.get(name) ?? ""}`).join("\0");
}
