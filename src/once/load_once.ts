import { checksum } from "../base/checksum.ts";
import { TestEnvError } from "../base/error.ts";
import type { Host } from "../host/host.ts";
import { type LoadOptions, readFlags, type ResolveOptions } from "../load/flags.ts";
import { inheritedStart } from "../load/inherited.ts";
import { conclude, type Load, workOut } from "../load/load.ts";
import { toResolution } from "../load/to_resolution.ts";
import type { Resolution } from "../report/resolution.ts";
import type { Open } from "../resolve/env_files.ts";
import { describeRules, describeSources, describeVariables, fingerprint } from "./describe.ts";
import { isLost, withWorkerId, WORKER_MARK } from "./marks.ts";
import { addNote, FOREIGN, type Note } from "./note.ts";
import { describeMissed, fastForward, type History, noHistory, rewind } from "./rewind.ts";
import { RUN_ID } from "./run.ts";
import { idOf } from "./run_folder.ts";
import { type Plan, searchStart, type Situation } from "./situation.ts";
import { STREAM_READ_VARIABLE } from "./streams.ts";
import { tempDirPath } from "./temp_dirs.ts";
import { Witness } from "./witness.ts";

/** A load that was worked out in this call. */
export interface FreshPlan extends Plan {
  readonly loaded: Load;
  /** The warnings that no earlier run has printed. */
  readonly newWarnings: string[];
  /** Whether a report is asked for, and no earlier run has printed it. */
  readonly owesReport: boolean;
  /** Made only when asked for, since a quiet setup never looks at it. */
  resolution(): Resolution;
}

/** Makes the given options hold for a later setup, whatever its current folder. */
function addFlags(options: ResolveOptions, { changes, inputs: { configPath, envfiles } }: Load): void {
  if (options.config !== undefined) changes.set("TESTENV_CONFIG", configPath);
  if (options.envfile !== undefined) {
    changes.set("TESTENV_ENVFILE", envfiles.map(({ path, adds }) => (adds ? "+" : "") + path).join("\n"));
  }
  if (options.profile !== undefined) changes.set("TESTENV_PROFILE", options.profile);
  if (options.strict !== undefined) changes.set("TESTENV_STRICT", options.strict ? "1" : "0");
}

/** What an earlier `--set` gave. Nothing in a config can have replaced it. */
function stillSet(host: Host, note: Note | undefined): [name: string, value: string][] {
  return note?.set.flatMap((name) => {
    const value = host.env.get(name);
    return value === undefined ? [] : [[name, value]];
  }) ?? [];
}

function resolutionOf(loaded: Load, { applied }: History, workerId: number): Resolution {
  const { steps, key } = loaded.variables;
  applied.forEach(({ name, current: text, foreign }) => {
    const value = text === undefined ? undefined : { text };
    if (foreign) steps.push({ type: value ? "set" : "unset", name, value, origin: { file: "<a later change>" } });
  });
  return toResolution(
    loaded,
    (name, text) => withWorkerId(isLost(text) ? applied.get(key(name))?.current ?? "" : text, workerId),
  );
}

/** Wraps a load so that it starts from before the run that left `note`, and leaves a note of its own. */
export function loadOnce(host: Host, options: LoadOptions, situation: Situation, note?: Note): FreshPlan {
  const { workerId } = situation;
  // A stream that is named in this very call is a new one.
  const spent = options.envfile === undefined ? note?.sources.map(([source]) => source) ?? [] : [];
  const witness = new Witness(host, spent, situation.beforeStream);
  const present = witness.watch(inheritedStart(host));
  const set = new Map([...stillSet(host, note), ...options.set ?? []]);
  const flags = readFlags({ ...options, set, from: searchStart(host, note, options.from) }, (name) => {
    // What the config itself made of a flag's variable does not count.
    const applied = note?.variables.find((variable) => variable[0] === name);
    return applied ? applied[1] || undefined : present.get(name)?.text;
  });

  const runId = present.get(RUN_ID)?.text || idOf(host, situation.run);
  const tempDir = (name: string): string => tempDirPath(host, situation.run, WORKER_MARK, name);

  let history = noHistory(present), identity = 0, repeat = false, loaded: Load;
  try {
    loaded = workOut(witness.host, flags, (inputs) => {
      identity = fingerprint(inputs);
      repeat = note?.config === identity && options.envfile === undefined;
      if (note) history = rewind(host, present, note, repeat, situation);
      const isNew = (path: string): boolean => spent.length === 0 && inputs.envfiles.some((each) => each.path === path);
      const open: Open = (path, source) => {
        witness.seeSource(source);
        const isSpent = !isNew(path) && note?.sources.some(([each]) => each === path);
        return isSpent || isLost(path) ? history.replay(isSpent ? path : source) : withWorkerId(path, workerId);
      };
      return {
        ...situation,
        start: witness.watch(history),
        workerId: WORKER_MARK,
        runId,
        tempDir,
        trustsProfile: repeat,
        open,
      };
    });
  } catch (error) {
    if (error instanceof TestEnvError && history.missed.size > 0) {
      error.message += `\n${describeMissed(history.missed)}`;
    }
    throw error;
  }

  const { changes, inputs, reader } = loaded;
  fastForward(loaded, history);
  const variables = describeVariables(loaded, history), rules = describeRules(loaded);
  changes.forEach((text, name) => changes.set(name, text && withWorkerId(text, workerId)));
  if (history.missed.size > 0) reader.warn(describeMissed(history.missed));
  const ownId = loaded.variables.changed.get("TESTENV_WORKER_ID");
  if (ownId && changes.get(ownId.name) !== `${workerId}`) {
    reader.warn(
      "TESTENV_WORKER_ID is always the worker's number, so this has no effect. Use another name.",
      ownId.origin,
    );
  }
  conclude(loaded, options, situation.option);
  for (const [name, , applied] of variables) if (applied === FOREIGN) changes.delete(name);

  const shown = repeat ? note!.shown : [];
  const isUnshown = (text: string): boolean => !shown.includes(checksum(text)) && shown.push(checksum(text)) > 0;
  const newWarnings = loaded.warnings.filter(isUnshown);
  const owesReport = flags.verbose && isUnshown(`report ${rules.usesWorkerId && workerId}`);
  addFlags(options, loaded);
  if (!changes.has(RUN_ID)) changes.set(RUN_ID, runId);
  if (reader.streams.size > 0) changes.set(STREAM_READ_VARIABLE, "1");
  // The next file may be owed a message of its own.
  const isOwed = inputs.configPath === undefined || (flags.verbose && rules.usesWorkerId);
  const next: Note = {
    version: 2,
    config: identity,
    pid: host.pid,
    run: situation.run.redactedConfig === ""
      ? { ...situation.run, redactedConfig: inputs.configPath ?? "none" }
      : situation.run,
    cwd: reader.cwd,
    set: [...set.keys()],
    from: inputs.from,
    workerId,
    variables,
    sources: describeSources(loaded),
    shown,
    rules,
    grounds: isOwed ? undefined : witness.grounds(changes, variables),
  };
  addNote(changes, next, host);
  return {
    note: next,
    changes,
    loaded,
    newWarnings,
    owesReport,
    resolution: () => resolutionOf(loaded, history, workerId),
  };
}
