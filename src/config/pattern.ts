import type { Names } from "../base/name_set.ts";
import type { Entry, MergedEntry } from "./types.ts";

/** An entry that sets a value means its name literally, so the line form can set any name. */
export function isPattern(entry: Entry): boolean {
  return entry.operation !== "set" && entry.name.includes("*");
}

/** The variables that an entry is about. */
export function namesOf({ entry, except }: MergedEntry): Names {
  return except ? { pattern: entry.name, except } : entry.name;
}
