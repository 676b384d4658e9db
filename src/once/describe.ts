// Describes a load for the note, leaving out all that the note must not hold.
import { checksum } from "../base/checksum.ts";
import { credentialsIn } from "../base/secrets.ts";
import type { Inputs } from "../load/inputs.ts";
import type { Load } from "../load/load.ts";
import { isHarmless } from "./harmless.ts";
import { gapsOf, isLost, WORKER_MARK } from "./marks.ts";
import { FOREIGN, type Note, type Rules, type SourceNote, type VariableNote } from "./note.ts";
import type { History } from "./rewind.ts";

export function describeVariables({ changes, variables }: Load, history: History): VariableNote[] {
  const secrets: string[] = [], withheld: string[] = [];
  const notes: VariableNote[] = [];
  changes.forEach((text, name) => {
    const key = variables.key(name), applied = history.applied.get(key);
    let original = applied ? applied.original : history.get(name)?.text ?? null;
    // It is back as it was, so there is nothing to remember.
    if (!variables.changed.has(key) && !applied?.foreign && original !== false) return;
    if (original) {
      const isSecret = variables.isSecret(name, original);
      if (isSecret) secrets.push(original);
      if (isSecret || variables.dropped.has(key) || !isHarmless(name, original)) {
        withheld.push(original);
        original = false;
      }
    }
    if (applied?.foreign) notes.push([name, original, FOREIGN]);
    else if (text?.includes(WORKER_MARK)) notes.push([name, original, checksum(text), gapsOf(text)]);
    else notes.push([name, original, checksum(text)]);
  });
  // An inherited value with an ordinary name may have been built from one of those secrets.
  if (!notes.some(([, original]) => original)) return notes;
  for (const secret of [...secrets, ...withheld.flatMap(credentialsIn)]) {
    for (const note of notes) {
      if (note[1] && (secret.length >= 4 ? note[1].includes(secret) : note[1] === secret)) note[1] = false;
    }
  }
  return notes;
}

export function describeSources({ variables, files }: Load): Note["sources"] {
  return Array.from(files.changesBySource, ([source, steps]) => {
    const lastSteps = new Map(steps.map((step) => [variables.key(step.name), step]));
    const notes = Array.from(lastSteps, ([key, step]): SourceNote => {
      const intact = variables.changed.get(key) === step && !isLost(step.value?.text);
      return [step.name, intact ? 1 : 0, step.value?.secret ? 1 : 0];
    });
    return [source, notes];
  });
}

export function describeRules({ inputs: { configPath, flags, config }, variables }: Load): Rules {
  return {
    configPath,
    isNamed: flags.config !== undefined,
    leaks: config.leaks ?? "ignore",
    usesWorkerId: variables.builtinsUsed.has("TESTENV_WORKER_ID"),
    unsets: variables.unsets,
    inherit: config.inherit?.patterns,
    mayLeak: variables.mayLeak,
    secrets: config.secrets,
    guards: variables.guards,
    tempDirs: variables.tempDirs.map(({ name, origin }) => ({ name, origin })),
  };
}

/** Tells one config with its flags from another, and from itself before an edit. */
export function fingerprint({ configPath, config, flags, envfiles }: Inputs): number {
  const entries = config.entries.map(({ entry }) => [entry.name, entry.operation, entry.text]);
  return checksum(JSON.stringify([configPath, flags.profile, envfiles, config.inherit?.patterns, entries]));
}
