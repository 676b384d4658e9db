import { HOST_VARIABLES } from "../base/host_variables.ts";
import { NameSet } from "../base/name_set.ts";
import type { Guard } from "../config/types.ts";
import { type Changes, type Environment, type Host, nameKey, withChanges } from "../host/host.ts";

/** The names that the guards spell out, and those in `env` that their patterns cover. */
export function guardedNames(
  host: Host,
  guards: readonly Guard[],
  env: Pick<Environment, "names"> = host.env,
): string[] {
  const names: string[] = [];
  const patterns: string[] = [];
  for (const { name } of guards) {
    if (name.includes("*")) patterns.push(name);
    else names.push(name);
  }
  if (patterns.length === 0) return names;
  const covered = new NameSet(nameKey(host.platform), patterns);
  return names.concat(env.names().filter((name) => covered.has(name)).sort());
}

/**
 * All that guards look at once `changes` are written, as one text. While that stays the same the guards need not run
 * again.
 */
export function guardedValues(host: Host, guards: readonly Guard[], changes?: Changes): string {
  const env = changes ? withChanges(host, changes) : host.env;
  const names = guardedNames(host, guards, env);
  if (guards.some(({ kind }) => kind === "hosts")) {
    names.push(...HOST_VARIABLES.filter((name) => host.env.allows(name)));
  }
  let text = "";
  // No name or value can hold a NUL.
  for (const name of names) text += `${name}=${env.get(name) ?? ""}\0`;
  return text;
}

/** The variables that have another value in `now` than in `earlier`, which are two results of `guardedValues`. */
export function namesChangedSince(earlier: string, now: string): string[] {
  if (now === earlier) return [];
  const earlierEntries = new Set(earlier.split("\0"));
  const changed = now.split("\0").filter((entry) => !earlierEntries.has(entry));
  return changed.map((entry) => entry.slice(0, entry.indexOf("=")));
}
