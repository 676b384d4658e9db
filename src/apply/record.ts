// Describes a load as an applied state, and leaves out all that a state must not hold.
import { checksum } from "../base/checksum.ts";
import { formatOrigin } from "../base/error.ts";
import { isShowable } from "../config/guard_patterns.ts";
import { withChanges } from "../host/host.ts";
import type { Instructions } from "../load/instructions.ts";
import type { Load } from "../load/types.ts";
import type { LoadedFile } from "../resolve/env_files.ts";
import type { Inherited } from "../resolve/start.ts";
import { RUN_ID } from "../run/run_id.ts";
import { guardedValues } from "./guarded_values.ts";
import type { InputRecorder } from "./input_recorder.ts";
import { namesToWithhold } from "./originals.ts";
import { checksumOfOwnParts } from "./own_parts.ts";
import type { AppliedState, AppliedVariable, Inputs, Rules, SpentStream } from "./state.ts";
import { WORKER_ID_VARIABLE } from "./stored_state.ts";
import type { Undone } from "./undo.ts";
import { findUnrebuildable, originToRecord } from "./unrebuildable.ts";
import { beforePerWorker } from "./worker_id.ts";

/**
 * Tells one config with its flags from another, and from itself before an edit. It covers what decides the values, and
 * leaves out what only checks them, such as the guards.
 */
export function configIdOf({ configPath, config, flags, envfiles }: Instructions): number {
  // What `--set` gave is left out, since a global setup may override it.
  const written = config.entries.filter(({ entry }) => !flags.set.has(entry.name));
  const entries = written.map(({ entry: { name, operation, text, skipIfSet, isTempDir }, except }) => {
    return { name, operation, text, skipIfSet, isTempDir, except };
  });
  const listed = config.envFiles?.map(({ root, path }) => ({ root, path }));
  const perWorker = config.perWorker.map(({ name }) => name);
  const options = { listed, perWorker, skipIfSet: config.skipIfSet, inherit: config.inherit?.patterns };
  return checksum(JSON.stringify({ configPath, profile: flags.profile, envfiles, options, entries }));
}

/** `carriedOver` is an earlier state of the same config. This load did not look into the values that it left as they were. */
export function recordRules(
  load: Load,
  carriedOver?: AppliedState,
): Rules {
  const { instructions: { configPath, flags, config, isEmpty, packageFolder }, variables, conflicts } = load;
  return {
    configPath,
    isNamed: flags.config !== undefined,
    isEmpty: isEmpty || undefined,
    packageFolder,
    usesPackage: variables.builtinsUsed.has("TESTENV_PACKAGE") || carriedOver?.rules.usesPackage,
    leaks: { tests: "ignore", files: "ignore", ...config.leaks },
    usesWorkerId: variables.builtinsUsed.has(WORKER_ID_VARIABLE) || carriedOver?.rules.usesWorkerId === true,
    meeting: variables.meeting ?? carriedOver?.rules.meeting,
    kept: [...variables.kept],
    unsets: variables.unsets,
    inherit: config.inherit?.patterns,
    mayLeak: variables.mayLeak,
    secrets: config.secrets,
    guards: variables.guards,
    shield: conflicts?.shield,
    tempDirs: variables.tempDirs.map(({ name, origin }) => ({ name, origin })),
  };
}

export function recordStreams({ variables, files }: Load): SpentStream[] {
  const streams = files.loaded.filter((file) => file.kind === "stream");
  return streams.map(({ source, steps }) => {
    const lastSteps = new Map(steps.map((step) => [variables.key(step.name), step]));
    const piped = Array.from(lastSteps, ([key, step]) => ({
      name: step.name,
      isFinal: variables.changed.get(key) === step,
      isSecret: step.value?.secret === true,
    }));
    return { source, variables: piped };
  });
}

/** The variables that differ from what they were before any load. */
function namesToRecord({ variables }: Load, undone: Undone): string[] {
  const names: string[] = [];
  for (const { name } of variables.changed.values()) {
    if (name !== WORKER_ID_VARIABLE) names.push(name);
  }
  // A variable that stays unset for want of its original is not back as it was.
  for (const [key, { name, isOriginalWithheld }] of undone.variables) {
    if (isOriginalWithheld && !variables.changed.has(key)) names.push(name);
  }
  return names;
}

/** The values that the variables had before any load, and the names of those that the state must not hold. */
function sortOutOriginals(
  names: string[],
  { variables }: Load,
  undone: Undone,
  present: Inherited,
): { originals: Map<string, string>; withheld: Set<string>; inValues: Set<string> } {
  const originals = new Map<string, string>();
  const inValues = new Set<string>();
  const withheldEarlier: string[] = [];
  for (const name of names) {
    const earlier = undone.variables.get(variables.key(name));
    const original = earlier ? earlier.original : present.get(name)?.text;
    const { value, isPerWorker } = variables.changed.get(variables.key(name)) ?? {};
    const isInValue = isPerWorker && beforePerWorker(value!, Number(variables.start.workerId)) === original;
    if (isInValue) inValues.add(name);
    else if (original !== undefined) originals.set(name, original);
    if (earlier?.isOriginalWithheld) withheldEarlier.push(name);
  }
  const withheldNow = originals.size > 0 ? namesToWithhold(originals, variables) : [];
  return { originals, inValues, withheld: new Set([...withheldNow, ...withheldEarlier]) };
}

/** The keys of the variables whose values this load has used, and a later one cannot have. */
function keysThatAreGone({ variables, files }: Load, withheld: Set<string>, recorder: InputRecorder): Set<string> {
  const { key } = variables;
  const readKeys = new Set([...recorder.names].map(key));
  const gone = new Set([...withheld].map(key).filter((each) => readKeys.has(each)));
  for (const { kind, steps } of files.loaded) {
    if (kind !== "stream") continue;
    for (const { name } of steps) gone.add(key(name));
  }
  return gone;
}

/** `present` is the environment as it is now, and `recorder` has seen the load. */
export function recordVariables(
  load: Load,
  undone: Undone,
  present: Inherited,
  recorder: InputRecorder,
): AppliedVariable[] {
  const names = namesToRecord(load, undone);
  const { originals, withheld, inValues } = sortOutOriginals(names, load, undone, present);
  const gone = keysThatAreGone(load, withheld, recorder);
  const unrebuildable = gone.size > 0 ? findUnrebuildable(load, gone) : undefined;
  const workerId = Number(load.variables.start.workerId);

  return names.map((name) => {
    const key = load.variables.key(name);
    const earlier = undone.variables.get(key);
    const step = load.variables.changed.get(key);
    const value = step?.value;
    // This load has left such a value as it was, and so has not seen what it is built from.
    const stillUnrebuildable = undone.isSameConfig ? earlier?.unrebuildable : undefined;
    // What is undefined is left out of the JSON.
    return {
      name,
      checksum: checksum(value?.text),
      setAt: value && formatOrigin(originToRecord(load, step, gone)),
      hasSecret: value?.secret ? true : undefined,
      workerIdAt: value?.workerIdAt?.length ? value.workerIdAt : undefined,
      ownParts: step?.isPerWorker ? checksumOfOwnParts(beforePerWorker(value!, workerId)) : undefined,
      original: withheld.has(name) ? undefined : originals.get(name),
      isOriginalWithheld: withheld.has(name) ? true : undefined,
      isOriginalInValue: inValues.has(name) ? true : undefined,
      isOverridden: earlier?.status === "overridden" ? true : undefined,
      unrebuildable: stillUnrebuildable ?? unrebuildable?.get(key),
    };
  });
}

function whomItServes({ instructions, variables, files }: Load): Inputs["serves"] {
  // The next test file must stop if it has no config either.
  if (instructions.configPath === undefined) return "this setup";
  // A guard that spells out a whole value may be a secret. It is stored sealed, and a later setup reads the config.
  if (!variables.guards.every(isShowable)) return "this setup";
  // Each worker is owed its own report, or may have an env file of its own.
  const hasOwnReport = instructions.flags.verbose && variables.builtinsUsed.has(WORKER_ID_VARIABLE);
  const hasOwnFile = files.loaded.some((file) => file.hasWorkerId);
  return hasOwnReport || hasOwnFile ? "this worker" : "any worker";
}

export function recordInputs(
  load: Load,
  recorded: AppliedVariable[],
  recorder: InputRecorder,
  carriedOver?: AppliedState,
): Inputs {
  const { variables, files, changes, reader: { host } } = load;
  const { key } = variables;
  const env = withChanges(host, changes);
  const changedKeys = new Set<string>();
  const withheldKeys = new Set<string>();
  for (const { name, isOriginalWithheld } of recorded) {
    changedKeys.add(key(name));
    if (isOriginalWithheld) withheldKeys.add(key(name));
  }
  // The values that this load left as they were still rest on what the earlier load of the same config read.
  const readEarlier = carriedOver?.inputs.variables.map(({ name }) => name) ?? [];
  const read = [...new Set([...recorder.names, ...readEarlier, RUN_ID])].filter((name) => !changedKeys.has(key(name)));

  const givesValueAway = (file: LoadedFile): boolean =>
    file.isSecretPath || file.pathReads.some((name) => withheldKeys.has(key(name)));
  const stamps = new Map(recorder.stamps);
  for (const { path } of files.loaded.filter(givesValueAway)) stamps.delete(path);

  return {
    variables: read.map((name) => ({ name, checksum: checksum(env.get(name)) })),
    files: [...stamps].map(([path, stamp]) => ({ path, stamp })),
    guardedValues: checksum(guardedValues(host, variables.guards, changes)),
    serves: whomItServes(load),
  };
}
