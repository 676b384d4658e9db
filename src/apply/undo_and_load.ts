import { checksum } from "../base/checksum.ts";
import type { Host } from "../host/host.ts";
import { type Flags, type LoadOptions, readFlags } from "../load/flags.ts";
import { inheritedFrom } from "../load/inherited.ts";
import type { Instructions } from "../load/instructions.ts";
import { conclude, findInstructions, type Reading, resolveInstructions, startIn, startReading } from "../load/load.ts";
import type { Load } from "../load/types.ts";
import type { Inherited, Start } from "../resolve/start.ts";
import type { RunnerContext } from "../run/context.ts";
import { RUN_VARIABLE } from "../run/run.ts";
import { RUN_ID } from "../run/run_id.ts";
import { STREAM_READ_VARIABLE } from "../run/streams.ts";
import { InputRecorder } from "./input_recorder.ts";
import { configIdOf, recordInputs, recordRules, recordStreams, recordVariables } from "./record.ts";
import { areFilesUnchanged, searchFolderOf } from "./replay.ts";
import type { AppliedState, SpentStream } from "./state.ts";
import { changesToStore, WORKER_ID_VARIABLE } from "./stored_state.ts";
import type { FreshLoad, Plan } from "./types.ts";
import { nothingToUndo, putBackTheRest, refuseMissed, type Relation, undo, type Undone } from "./undo.ts";
import { refuseStaleValues } from "./unrebuildable.ts";

export interface UndoAndLoadOptions extends LoadOptions {
  /** Called before a stream is read. It throws if this process must not read one. */
  beforeStream?(path: string): void;
}

/** The options of this load, with those that hold on from an earlier `testenv --`. */
function flagsOf(
  host: Host,
  context: RunnerContext,
  earlier: AppliedState | undefined,
  options: LoadOptions,
  present: Inherited,
): Flags {
  const set = new Map<string, string>();
  // Nothing in a config can have replaced what `--set` gave.
  for (const name of earlier?.setByFlag ?? []) {
    const value = present.get(name)?.text;
    if (value !== undefined) set.set(name, value);
  }
  for (const [name, value] of options.set ?? []) set.set(name, value);

  const defaults = context.flagDefaults ?? earlier?.flagDefaults;
  const defaultOf: Record<string, string | undefined> = {
    TESTENV_PROFILE: defaults?.profile,
    TESTENV_CONFIG: defaults?.config,
  };
  return readFlags({ ...options, set, from: searchFolderOf(host, context, earlier) }, (name) => {
    // What the config itself made of a flag's variable does not count.
    const applied = earlier?.variables.find((variable) => variable.name === name);
    const given = applied ? applied.original : present.get(name)?.text;
    return given || defaultOf[name];
  });
}

/** The streams that must not be read again. One that this very call names is a new one. */
function spentStreams(
  earlier: AppliedState | undefined,
  options: LoadOptions,
  { envfiles }: Instructions,
): SpentStream[] {
  const named = options.envfile === undefined ? [] : envfiles.map(({ path }) => path);
  return earlier?.streams.filter(({ source }) => !named.includes(source)) ?? [];
}

/** Resolves on top of the undone environment. */
function resolveUndone(
  instructions: Instructions,
  start: Start,
  undone: Undone,
  spent: SpentStream[],
  reading: Reading,
): Load {
  const spentStream: Start["spentStream"] = (source) => {
    const stream = spent.find((each) => each.source === source);
    return stream && undone.valuesOf(stream);
  };
  // The earlier load has checked the profile, perhaps by a stream that this one cannot look into.
  const checksProfile = instructions.checksProfile && !undone.isSameConfig;
  const { settled } = undone;
  try {
    return resolveInstructions({ ...instructions, checksProfile }, { ...start, settled, spentStream }, reading);
  } finally {
    // This is also the real cause of any error that such a value has led to.
    refuseMissed(undone);
  }
}

/** Sets the variables by which a later setup gets the same flags and the same run, whatever its current folder. */
function passOn(load: Load, context: RunnerContext, options: LoadOptions): void {
  const { changes, instructions, variables, reader } = load;
  if (options.config !== undefined) changes.set("TESTENV_CONFIG", instructions.configPath);
  if (options.envfile !== undefined) {
    const lines = instructions.envfiles.map(({ path, adds }) => adds ? `+${path}` : path);
    changes.set("TESTENV_ENVFILE", lines.join("\n"));
  }
  if (options.profile !== undefined) changes.set("TESTENV_PROFILE", options.profile);
  if (options.strict !== undefined) changes.set("TESTENV_STRICT", options.strict ? "1" : "0");
  if (!changes.has(RUN_ID)) changes.set(RUN_ID, variables.start.runId);
  changes.set(RUN_VARIABLE, JSON.stringify(context.run));
  if (reader.streams.size > 0) changes.set(STREAM_READ_VARIABLE, "1");
}

/** Picks out what there is to print, and adds it to `shown`, the checksums of what has been printed. */
function pickUnshown(load: Load, workerId: number, shown: Set<number>): FreshLoad {
  const newWarnings = load.warnings.filter((warning) => !shown.has(checksum(warning)));
  for (const warning of newWarnings) shown.add(checksum(warning));

  const differsByWorker = load.variables.builtinsUsed.has(WORKER_ID_VARIABLE);
  const report = checksum(differsByWorker ? `report of worker ${workerId}` : "report");
  const owesReport = load.instructions.flags.verbose && !shown.has(report);
  if (owesReport) shown.add(report);
  return { load, newWarnings, owesReport };
}

/** Finds the config. That comes before the undo, since how much there is to undo depends on it. */
function findWithSpentStreams(
  flags: Flags,
  context: RunnerContext,
  reading: Reading,
  earlier: AppliedState | undefined,
  options: LoadOptions,
): Instructions {
  // A pipe that has been read need not be there any more. Its values come from the state, so it needs no text.
  const spent = options.envfile === undefined ? earlier?.streams ?? [] : [];
  for (const { source } of spent) reading.reader.streams.set(source, "");
  return findInstructions(flags, context, reading);
}

function relationTo(
  earlier: AppliedState,
  configId: number,
  { configPath }: Instructions,
  host: Host,
  options: LoadOptions,
): Relation {
  // An envfile that this very call names may be a new stream under the same name.
  if (options.envfile !== undefined) return "other";
  if (configId === earlier.configId) return "same";
  const isEdited = configPath === earlier.rules.configPath && !areFilesUnchanged(host, earlier);
  return isEdited ? "edited" : "other";
}

/** Undoes the `earlier` load, if there was one, loads as if for the first time, and records a new state. */
export function undoAndLoad(
  host: Host,
  context: RunnerContext,
  earlier: AppliedState | undefined,
  options: UndoAndLoadOptions,
): Required<Plan> {
  const recorder = new InputRecorder();
  const present = inheritedFrom(host);
  const flags = flagsOf(host, context, earlier, options, recorder.watchVariables(present));
  const reading = startReading(recorder.watchFiles(host, options.beforeStream));
  const instructions = findWithSpentStreams(flags, context, reading, earlier, options);

  // Undo, and load.
  const configId = configIdOf(instructions);
  const undone = earlier
    ? undo(host, context, earlier, present, relationTo(earlier, configId, instructions, host, options))
    : nothingToUndo(present);
  const carriedOver = undone.isSameConfig ? earlier : undefined;
  const start = startIn(host, context, recorder.watchVariables(undone.inherited), flags.profile);
  const load = resolveUndone(instructions, start, undone, spentStreams(earlier, options, instructions), reading);
  if (earlier) putBackTheRest(load, undone);
  // Before the checks, whose own reads are not the load's.
  const variables = recordVariables(load, undone, present, recorder);

  // Check.
  if (carriedOver) refuseStaleValues(load, undone, carriedOver);
  conclude(load, context, options);

  // Record. The inputs come after `passOn`, since it sets some of them.
  passOn(load, context, options);
  const shown = new Set(carriedOver?.shown);
  const fresh = pickUnshown(load, context.workerId, shown);
  const state: AppliedState = {
    configId,
    cwd: host.cwd(),
    searchFolder: instructions.searchFolder,
    workerId: context.workerId,
    setByFlag: [...flags.set.keys()],
    flagDefaults: context.flagDefaults ?? earlier?.flagDefaults,
    variables,
    streams: recordStreams(load),
    inputs: recordInputs(load, variables, recorder, carriedOver),
    rules: recordRules(load, carriedOver),
    shown: [...shown],
  };
  return { state, changes: new Map([...load.changes, ...changesToStore(host, state)]), fresh };
}
