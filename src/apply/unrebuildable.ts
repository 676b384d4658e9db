// A value that was built from a withheld original, or from a stream, cannot be built a second time. A later load of the
// same config keeps it, and stops if something else that it was built from has changed.
import { checksum } from "../base/checksum.ts";
import { type Origin, TestEnvError } from "../base/error.ts";
import { listNames, printable } from "../base/text.ts";
import type { Load } from "../load/types.ts";
import type { Step } from "../resolve/variables.ts";
import type { AppliedState, Unrebuildable } from "./state.ts";
import type { Undone } from "./undo.ts";

/** The names that each step read: in its own template, and in the path of its env file. */
function readsBySteps({ variables, files }: Load): Map<Step, readonly string[]> {
  const reads = new Map(variables.steps.map((step) => [step, step.reads ?? []]));
  for (const { steps, pathReads } of files.loaded) {
    for (const step of steps) reads.set(step, [...reads.get(step)!, ...pathReads]);
  }
  return reads;
}

function addTo<T>(groups: Map<string, Set<T>>, key: string, item: T): void {
  if (!groups.has(key)) groups.set(key, new Set());
  groups.get(key)!.add(item);
}

/** A file's name may have been built from a value that is withheld. Then it is recorded with its placeholders. */
export function originToRecord({ files, variables, reader }: Load, step: Step, gone: ReadonlySet<string>): Origin {
  if (gone.size === 0) return step.origin;
  const revealing = files.loaded.filter(({ pathReads }) => pathReads.some((name) => gone.has(variables.key(name))));
  const file = revealing.find(({ steps }) => steps.includes(step));
  return file ? { ...step.origin, file: reader.nameOf(file.source) } : step.origin;
}

/**
 * By key, the variables that a later load cannot rebuild. `gone` are the keys of those that had a value during this
 * load which that one will not have. A template that read only the final value of one of them can be rebuilt, since that
 * is still in the environment. One that read an earlier value cannot.
 *
 * Say the shell has a secret PASSWORD, the config builds URL from it and then unsets it, and builds LINK from URL.
 * PASSWORD is gone, and URL read it early, so neither can be rebuilt. LINK can, from the URL that stays.
 */
export function findUnrebuildable(load: Load, gone: ReadonlySet<string>): Map<string, Unrebuildable> {
  const { key, changed } = load.variables;
  const builtFrom = new Map<string, Set<string>>();
  const earlyReaders = new Map<string, Set<string>>();
  const finished = new Set<string>();
  for (const [step, reads] of readsBySteps(load)) {
    const reader = key(step.name);
    for (const name of reads) {
      addTo(builtFrom, reader, name);
      if (!finished.has(key(name))) addTo(earlyReaders, key(name), reader);
    }
    if (changed.get(reader) === step) finished.add(reader);
  }

  const found = new Map<string, Unrebuildable>();
  // The loop also visits what it adds to the set.
  const affected = new Set(gone);
  for (const each of affected) {
    for (const reader of earlyReaders.get(each) ?? []) affected.add(reader);
    const step = changed.get(each);
    if (step) found.set(each, { builtFrom: [...builtFrom.get(each) ?? []], origin: originToRecord(load, step, gone) });
  }
  return found;
}

/** The keys of the variables that have another value in this load than in the earlier one. */
function changedKeys({ variables, reader }: Load, undone: Undone, earlier: AppliedState): Set<string> {
  const keys = new Set<string>();
  for (const { name, checksum: recorded } of earlier.inputs.variables) {
    if (checksum(variables.get(name)?.text) !== recorded) keys.add(variables.key(name));
  }
  for (const [key, { name, status, value, checksum: recorded }] of undone.variables) {
    const wasJustOverridden = status === "overridden" && checksum(reader.host.env.get(name)) !== recorded;
    const wasRebuilt = status === "intact" && variables.changed.get(key)?.value?.text !== value?.text;
    if (wasJustOverridden || wasRebuilt) keys.add(key);
  }
  return keys;
}

/** Throws for a kept value that would come out differently if it could be rebuilt. */
export function refuseStaleValues(load: Load, undone: Undone, earlier: AppliedState): void {
  const { variables, reader } = load;
  const changed = changedKeys(load, undone, earlier);
  const editedFiles = earlier.inputs.files.filter(({ path, stamp }) => reader.host.stamp(path) !== stamp);

  for (const { name, status, value, unrebuildable } of undone.variables.values()) {
    if (!unrebuildable || !value || status !== "intact") continue;
    const { builtFrom, origin } = unrebuildable;
    const causes = builtFrom.filter((each) => changed.has(variables.key(each)));
    // An edit to its own entry in the config would have made that another config.
    const file = reader.paths.resolve(earlier.cwd, origin.file);
    if (file !== earlier.rules.configPath && editedFiles.some(({ path }) => path === file)) causes.push(origin.file);
    if (causes.length === 0) continue;
    throw new TestEnvError(
      `Cannot build ${printable(name)} again now that ${listNames(causes)} changed. It also needs a value that was ` +
        "piped in, or that the config replaced or unset and that may be secret. Make the change before the run " +
        `starts, or set ${printable(name)} where you make it.`,
      origin,
    );
  }
}
