// Undoing an earlier load. Nothing is written here: a new load only looks at the environment as if it were undone.
//
// A load of another config undoes everything. A load of the same config leaves two kinds of variable as they are, and
// takes them as settled: those that someone overrode since, and those that it could not build a second time. After an
// edit to the config, as in watch mode, and for a package with values of its own, only the overrides stay.
import { checksum } from "../base/checksum.ts";
import { TestEnvError } from "../base/error.ts";
import { listNames } from "../base/text.ts";
import { stillAutoloaded } from "../host/autoload.ts";
import { type Host, nameKey, peek } from "../host/host.ts";
import type { Load } from "../load/types.ts";
import type { Value } from "../resolve/expand.ts";
import type { Assignment, Inherited, Settled } from "../resolve/start.ts";
import type { RunnerContext } from "../run/context.ts";
import { withoutWorkerNumber } from "./own_parts.ts";
import type { AppliedState, AppliedVariable, SpentStream } from "./state.ts";
import { beforePerWorker, moveToWorker } from "./worker_id.ts";

/** How the new load's config stands to the earlier one's. */
export type Relation = "same" | "same, for another package" | "edited" | "other";

/** A variable that the earlier load changed, and what has become of it. */
export interface EarlierVariable extends AppliedVariable {
  /** An override is someone's wish, and stands. What a runner or another loader sets by itself is nobody's. */
  readonly status: "intact" | "overridden" | "set by a loader";
  /** What it holds now. If it is intact, that has this worker's id. */
  readonly value: Value | undefined;
}

/** The environment as it was before any load, as far as the applied state can tell. */
export interface Undone {
  readonly isSameConfig: boolean;
  /** By key. */
  readonly variables: ReadonlyMap<string, EarlierVariable>;
  readonly inherited: Inherited;
  readonly settled: ReadonlyMap<string, Settled>;
  /** The names of the withheld values that the new load has asked for. */
  readonly missed: Set<string>;
  /** What a stream that has been read gave. */
  valuesOf(stream: SpentStream): Assignment[];
}

export function nothingToUndo(present: Inherited): Undone {
  const variables = new Map<string, EarlierVariable>();
  return {
    isSameConfig: false,
    variables,
    inherited: present,
    settled: new Map(),
    missed: new Set(),
    valuesOf: () => [],
  };
}

/** What someone has put in the place of a load's value. `per_worker` is going to number it again. */
function newValueOf({ name, ownParts }: AppliedVariable, state: AppliedState, present: Inherited): Value | undefined {
  const value = present.get(name);
  if (!value || ownParts === undefined) return value;
  return { ...value, text: withoutWorkerNumber(value.text, ownParts, state.workerId) };
}

/** Stands for the Turborepo task that this process is in. */
export function taskOf({ env }: Host): number | undefined {
  return checksum(peek(env, "TURBO_HASH")) || undefined;
}

/** Turborepo gives a task only some variables. What it has left out is nobody's wish, and has no original there. */
function withoutFilteredOut(host: Host, { variables, task }: AppliedState): AppliedVariable[] {
  const isInNewTask = (taskOf(host) ?? task) !== task;
  if (!isInNewTask) return variables;
  return variables.filter(({ name, checksum: recorded }) => recorded === 0 || host.env.get(name) !== undefined);
}

/** Compares each variable of the state with the environment. */
function examine(host: Host, context: RunnerContext, state: AppliedState, present: Inherited): EarlierVariable[] {
  const autoloaded = stillAutoloaded(host);
  return withoutFilteredOut(host, state).map((variable) => {
    const { name, workerIdAt } = variable;
    // Where a loader has written over the variable, `present` has the value from before it did, if that is known.
    const candidates = [host.env.get(name), present.get(name)?.text];
    const at = candidates.findIndex((text) => checksum(text) === variable.checksum);
    if (at < 0) {
      const isByLoader = autoloaded.has(name) || context.overwrittenNames?.includes(name);
      const isOriginalWithheld = variable.isOriginalWithheld || variable.isOriginalInValue;
      const status = isByLoader ? "set by a loader" : "overridden";
      return { ...variable, isOriginalWithheld, status, value: newValueOf(variable, state, present) };
    }
    const text = candidates[at];
    const value = text === undefined ? undefined : moveToWorker({ text, workerIdAt }, state.workerId, context.workerId);
    const original = variable.isOriginalInValue ? beforePerWorker(value!, context.workerId) : variable.original;
    return { ...variable, original, status: variable.isOverridden ? "overridden" : "intact", value };
  });
}

function settledAmong(
  variables: Undone["variables"],
  { streams }: AppliedState,
  relation: Relation,
): Map<string, Settled> {
  const piped = streams.flatMap((stream) => stream.variables).filter((variable) => variable.isFinal);
  const stillPiped = new Set(piped.map((variable) => variable.name));
  const settled = new Map<string, Settled>();
  for (const [key, { name, value, status, unrebuildable }] of variables) {
    if (status === "overridden") settled.set(key, { name, value, origin: { file: "<a later change>" } });
    if (relation !== "same" || status !== "intact" || !unrebuildable) continue;
    // A stream's own values come back with the stream.
    if (stillPiped.has(name)) continue;
    // What it was built from may be secret.
    settled.set(key, { name, value: value && { ...value, secret: true } });
  }
  return settled;
}

/** `present` is the environment as it is now. */
export function undo(
  host: Host,
  context: RunnerContext,
  state: AppliedState,
  present: Inherited,
  relation: Relation,
): Undone {
  const isSameConfig = relation === "same" || relation === "same, for another package";
  const key = nameKey(host.platform);
  const variables = new Map<string, EarlierVariable>();
  for (const variable of examine(host, context, state, present)) {
    // To another config, someone's own change is just what it inherits.
    if (relation === "other" && variable.status === "overridden") continue;
    variables.set(key(variable.name), variable);
  }
  const settled = settledAmong(variables, state, relation);
  const missed = new Set<string>();

  function noteAsMissed(name: string): void {
    if (!settled.has(key(name))) missed.add(name);
  }

  /** Asking for a withheld original gives nothing, and is noted so that an error can name it. */
  function originalOf(name: string): Value | undefined {
    const variable = variables.get(key(name));
    if (!variable) return present.get(name);
    if (variable.isOriginalWithheld) noteAsMissed(name);
    return variable.original === undefined ? undefined : { text: variable.original };
  }

  /** What patterns and `inherit` look through. */
  function namesThatMayBeDropped(): string[] {
    const replaced = [...variables.values()].filter((each) => each.original !== undefined || each.isOriginalWithheld);
    // The same config has had its say on the others. What a runner or a global setup has added since must stay.
    const others = isSameConfig ? [] : present.names().filter((name) => !variables.has(key(name)));
    return [...new Set([...others, ...stillAutoloaded(host).keys(), ...replaced.map((each) => each.name)])];
  }

  function pipedValue({ name, isFinal, isSecret }: SpentStream["variables"][number]): Value | undefined {
    const variable = variables.get(key(name));
    if (!variable) return present.get(name);
    if (isFinal && variable.status === "intact") return variable.value && { ...variable.value, secret: isSecret };
    noteAsMissed(name);
    return undefined;
  }

  return {
    isSameConfig,
    variables,
    inherited: { get: originalOf, names: namesThatMayBeDropped, allows: present.allows },
    settled,
    missed,
    valuesOf: (stream) => stream.variables.map((piped) => ({ name: piped.name, value: pipedValue(piped) })),
  };
}

/** Adds to a new load's changes those that put back what the earlier load changed and this one does not. */
export function putBackTheRest({ changes, variables }: Load, undone: Undone): void {
  for (const [key, { name, status, original, isOriginalWithheld }] of undone.variables) {
    if (variables.changed.has(key)) continue;
    // The runner would have written over the original too, so nothing is missing.
    if (status === "set by a loader" && isOriginalWithheld) continue;
    if (isOriginalWithheld) variables.drop(name, { file: "<an earlier config>" });
    changes.set(name, original);
  }
}

/** Throws if the new load has asked for a value that cannot come back. */
export function refuseMissed({ missed }: Undone): void {
  if (missed.size === 0) return;
  throw new TestEnvError(
    `Cannot use ${
      listNames([...missed])
    }: another config replaced or removed the value earlier in this run, and it is ` +
      "not kept because it may be secret. Run the tests of each config separately.",
  );
}
