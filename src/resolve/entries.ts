import { formatOrigin, TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { isPattern } from "../config/pattern.ts";
import type { Entry, MergedEntry } from "../config/types.ts";
import { unsetPatterns } from "./dropping.ts";
import { applyPerWorker } from "./per_worker.ts";
import type { Variables } from "./variables.ts";

function refuseMissing(missing: Entry[], variables: Variables): never {
  const lines = missing.map(({ name, origin, required }) => {
    const dropped = variables.dropped.has(variables.key(name)) ? " (inherit or a pattern removed it)" : "";
    const hint = required ? `: ${printable(required)}` : "";
    return `\n  ${formatOrigin(origin)}: ${printable(name)}${dropped}${hint}`;
  });
  throw new TestEnvError(
    `Cannot go on: required variables are unset or empty. Set each in the environment or an env file.${lines.join("")}`,
  );
}

function isMissing({ name, required }: Entry, variables: Variables): boolean {
  return required !== undefined && !variables.isSettled(name) && !variables.get(name)?.text;
}

function runEntry(entry: Entry, variables: Variables, keepInherited: boolean): void {
  const { name, operation, origin } = entry;
  if (operation === "keep") return;
  const keeps = (keepInherited && variables.isInherited(name)) || (entry.skipIfSet && operation === "set");
  if (keeps && variables.skipIfSet(name, origin)) return;
  if (operation === "unset") {
    variables.put(name, undefined, origin);
  } else if (entry.isTempDir) {
    variables.put(name, variables.start.tempDir(name, origin), origin);
    variables.tempDirs.push(variables.steps.at(-1)!);
  } else {
    variables.assign(entry);
  }
}

/** Runs entries in order. `keepInherited` makes each one leave a variable that was set before any env file. */
export function runEntries(
  entries: MergedEntry[],
  variables: Variables,
  keepInherited = false,
  afterEntry?: (merged: MergedEntry) => void,
): void {
  const hasPatterns = entries.some(({ entry }) => isPattern(entry));
  const runAsPattern = hasPatterns ? unsetPatterns(entries, variables, keepInherited) : undefined;
  const missing: Entry[] = [];
  entries.forEach((merged, index) => {
    try {
      const wasPattern = runAsPattern?.(merged);
      if (!wasPattern) runEntry(merged.entry, variables, keepInherited);
      afterEntry?.(merged);
    } catch (error) {
      // A template that fails for want of a required variable must not hide the list of them.
      const later = entries.slice(index).map(({ entry }) => entry);
      const all = missing.concat(later.filter((entry) => entry.operation === "keep" && isMissing(entry, variables)));
      if (all.length === 0) throw error;
      refuseMissing(all, variables);
    }
    if (isMissing(merged.entry, variables)) missing.push(merged.entry);
  });
  if (missing.length > 0) refuseMissing(missing, variables);
}

/** Runs the config's entries. `per_worker` acts after the last entry for its name, so that later templates follow. */
export function runConfig(entries: MergedEntry[], variables: Variables): void {
  const { perWorker, key } = variables;
  if (perWorker.size === 0) return runEntries(entries, variables);
  const lastEntries = new Map(entries.map((merged) => [key(merged.entry.name), merged]));
  // A `.env.toml` can ask for it too.
  for (const [own, entry] of perWorker) if (!lastEntries.has(own)) applyPerWorker(entry, variables);
  runEntries(entries, variables, false, (merged) => {
    const own = key(merged.entry.name);
    if (perWorker.has(own) && lastEntries.get(own) === merged) applyPerWorker(perWorker.get(own)!, variables);
  });
}
