import { checksum } from "../base/checksum.ts";
import type { Host } from "../host/host.ts";
import { type Flags, type LoadOptions, readFlags } from "../load/flags.ts";
import { inheritedFrom } from "../load/inherited.ts";
import type { Instructions } from "../load/instructions.ts";
import { type Basis, load } from "../load/load.ts";
import { withLoadedByNx } from "../load/nx.ts";
import type { Load } from "../load/types.ts";
import type { Inherited, Start } from "../resolve/start.ts";
import type { RunnerContext } from "../run/context.ts";
import { RUN_VARIABLE } from "../run/run.ts";
import { RUN_ID } from "../run/run_id.ts";
import { STREAM_READ_VARIABLE } from "../run/streams.ts";
import { InputRecorder } from "./input_recorder.ts";
import { configIdOf, recordInputs, recordRules, recordStreams, recordVariables } from "./record.ts";
import { areFilesUnchanged, searchFolderOf } from "./replay.ts";
import type { AppliedState, AppliedVariable } from "./state.ts";
import { changesToStore, WORKER_ID_VARIABLE } from "./stored_state.ts";
import type { FreshLoad, Plan } from "./types.ts";
import { nothingToUndo, putBackTheRest, refuseMissed, type Relation, taskOf, undo, type Undone } from "./undo.ts";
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

/** Gives the values of a stream that must not be read again. One that this very call names is a new one. */
function spentStreamOf(
  { streams }: AppliedState,
  undone: Undone,
  options: LoadOptions,
  { envfiles }: Instructions,
): Start["spentStream"] {
  const named = options.envfile === undefined ? [] : envfiles.map(({ path }) => path);
  return (source) => {
    const stream = named.includes(source) ? undefined : streams.find((each) => each.source === source);
    return stream && undone.valuesOf(stream);
  };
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

function relationTo(
  earlier: AppliedState,
  instructions: Instructions,
  host: Host,
  options: LoadOptions,
): Relation {
  // An envfile that this very call names may be a new stream under the same name.
  if (options.envfile !== undefined) return "other";
  const { usesPackage, packageFolder } = earlier.rules;
  const hasOtherPackage = usesPackage && packageFolder !== instructions.packageFolder;
  if (configIdOf(instructions) === earlier.configId) return hasOtherPackage ? "same, for another package" : "same";
  const isEdited = instructions.configPath === earlier.rules.configPath && !areFilesUnchanged(host, earlier);
  return isEdited ? "edited" : "other";
}

/** A load on top of the undone environment, with what the applied state has to record of it. */
interface RecordedLoad {
  readonly loaded: Load;
  readonly variables: AppliedVariable[];
  /** The earlier state, if it is of the same config. */
  readonly carriedOver: AppliedState | undefined;
}

function loadUndone(
  host: Host,
  context: RunnerContext,
  earlier: AppliedState | undefined,
  options: UndoAndLoadOptions,
  recorder: InputRecorder,
): RecordedLoad {
  const present = inheritedFrom(host);
  let undone = nothingToUndo(present);
  let variables: AppliedVariable[] | undefined;

  const basis: Basis = {
    flags: flagsOf(host, context, earlier, options, recorder.watchVariables(present)),
    spentStreams: options.envfile === undefined ? earlier?.streams.map(({ source }) => source) : [],
    // How much there is to undo depends on the config.
    startFor(instructions) {
      if (earlier) undone = undo(host, context, earlier, present, relationTo(earlier, instructions, host, options));
      return {
        inherited: recorder.watchVariables(undone.inherited),
        settled: undone.settled,
        spentStream: earlier && spentStreamOf(earlier, undone, options, instructions),
        isProfileChecked: undone.isSameConfig,
      };
    },
    onResolved(loaded) {
      refuseMissed(undone);
      putBackTheRest(loaded, undone);
      // Before the checks, whose own reads are not the load's.
      variables = recordVariables(loaded, undone, present, recorder);
      if (earlier && undone.isSameConfig) refuseStaleValues(loaded, undone, earlier);
    },
  };

  try {
    const loaded = load(recorder.watchFiles(host, options.beforeStream), context, options, basis);
    return { loaded, variables: variables!, carriedOver: undone.isSameConfig ? earlier : undefined };
  } catch (error) {
    // A value that cannot come back is the real cause of an error that the resolver has met.
    if (!variables) refuseMissed(undone);
    throw error;
  }
}

/** Undoes the `earlier` load, if there was one, loads as if for the first time, and records a new state. */
export function undoAndLoad(
  realHost: Host,
  context: RunnerContext,
  earlier: AppliedState | undefined,
  options: UndoAndLoadOptions,
): Required<Plan> {
  const host = withLoadedByNx(realHost, searchFolderOf(realHost, context, earlier));
  const recorder = new InputRecorder();
  const { loaded, variables, carriedOver } = loadUndone(host, context, earlier, options, recorder);
  const { instructions } = loaded;

  // The inputs are recorded after `passOn`, since it sets some of them.
  passOn(loaded, context, options);
  const shown = new Set(carriedOver?.shown);
  const fresh = pickUnshown(loaded, context.workerId, shown);
  const state: AppliedState = {
    configId: configIdOf(instructions),
    cwd: host.cwd(),
    searchFolder: instructions.searchFolder,
    workerId: context.workerId,
    task: taskOf(host),
    setByFlag: [...instructions.flags.set.keys()],
    flagDefaults: context.flagDefaults ?? earlier?.flagDefaults,
    variables,
    streams: recordStreams(loaded),
    inputs: recordInputs(loaded, variables, recorder, carriedOver),
    rules: recordRules(loaded, carriedOver),
    shown: [...shown],
  };
  return { state, changes: new Map([...loaded.changes, ...changesToStore(host, state)]), fresh };
}
