import type { Entry } from "./types.ts";

/** An entry that sets a value means its name literally, so the line form can set any name. */
export function isPattern(entry: Entry): boolean {
  return entry.operation !== "set" && entry.name.includes("*");
}
