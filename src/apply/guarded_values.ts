import { NameSet } from "../base/name_set.ts";
import type { Guard } from "../config/types.ts";
import { hostVariablesOf } from "../base/host_variables.ts";
import { type Changes, type Environment, type Host, nameKey, withChanges } from "../host/host.ts";

function namesUnder(host: Host, guard: Guard, env: Pick<Environment, "names">): string[] {
  if (!guard.name.includes("*")) return [guard.name];
  const covered = new NameSet(nameKey(host.platform), [guard.name]);
  return env.names().filter((name) => covered.has(name)).sort();
}

export function guardedNames(host: Host, guards: readonly Guard[]): string[] {
  return guards.flatMap((guard) => namesUnder(host, guard, host.env));
}

/**
 * All that guards look at once `changes` are written, as one text. While that stays the same the guards need not run
 * again, and their code need not be loaded.
 */
export function guardedValues(host: Host, guards: readonly Guard[], changes?: Changes): string {
  const env = changes ? withChanges(host, changes) : host.env;
  let text = "";
  for (const guard of guards) {
    // No name or value can hold a NUL.
    for (const name of namesUnder(host, guard, env)) {
      const value = env.get(name) ?? "";
      const hostVariables = hostVariablesOf(value).filter((variable) => host.env.allows(variable));
      text += `${name}=${value}\0${hostVariables.map(env.get).join("\0")}`;
    }
  }
  return text;
}
