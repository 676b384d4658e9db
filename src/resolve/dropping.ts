import { NameSet } from "../base/name_set.ts";
import { isPattern, namesOf } from "../config/pattern.ts";
import type { Layer, MergedEntry } from "../config/types.ts";
import { SYSTEM_NEEDS } from "./machine_variables.ts";
import type { Variables } from "./variables.ts";

type Inherit = NonNullable<Layer["inherit"]>;

/** Those that it lists, and those that are needed. */
export function namesThatInheritKeeps({ patterns }: Inherit, { key, start }: Variables): NameSet {
  return new NameSet(key, [...patterns, ...SYSTEM_NEEDS.split(" "), ...start.protectedNames("inherit")]);
}

export function dropUninherited(inherit: Inherit, variables: Variables): void {
  const kept = namesThatInheritKeeps(inherit, variables);
  // Runners set NODE_ENV=test. Any other value is the developer's.
  if (variables.get("NODE_ENV")?.text === "test") kept.add("NODE_ENV");
  for (const name of variables.names()) if (!kept.has(name)) variables.drop(name, inherit.origin);
}

/**
 * Makes the function to call before each of `entries` runs. It runs the patterns that unset, so that none undoes an
 * entry written after it, and tells whether the entry was such a pattern.
 */
export function unsetPatterns(
  entries: MergedEntry[],
  variables: Variables,
  keepInherited: boolean,
): (merged: MergedEntry) => boolean {
  const patterns = entries.filter(({ entry }) => entry.operation === "unset" && isPattern(entry));
  const pending = new Map(patterns.map((merged) => [merged, new NameSet(variables.key, [namesOf(merged)])]));
  const protectedNames = new NameSet(variables.key, ["TESTENV_*", ...variables.start.protectedNames("pattern")]);
  const lastWritten = new Map<string, number>();

  function drop(name: string, by: MergedEntry): void {
    if (protectedNames.has(name) || (keepInherited && variables.isInherited(name))) return;
    if ((lastWritten.get(variables.key(name)) ?? -1) < by.written) variables.drop(name, by.entry.origin);
  }

  return (merged) => {
    const { entry: { name, operation }, written } = merged;
    const pattern = pending.get(merged);
    if (pattern) {
      pending.delete(merged);
      for (const each of variables.names()) if (pattern.has(each)) drop(each, merged);
    } else if (operation !== "keep") {
      // An entry that took an earlier one's place can run ahead of a pattern written before it. That pattern goes
      // first.
      for (const [other, names] of pending) {
        if (other.written < written && names.has(name) && variables.get(name)) drop(name, other);
      }
      lastWritten.set(variables.key(name), written);
    }
    return pattern !== undefined;
  };
}
