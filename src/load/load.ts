// The one way to load: find, read, merge, resolve and check. Nothing here changes the environment.
import { collectWarnings, TestEnvError } from "../base/error.ts";
import { noConfigFound } from "../config/file_names.ts";
import type { Guard } from "../config/types.ts";
import { Reader } from "../formats/reader.ts";
import { type Host, peek } from "../host/host.ts";
import { refuseMeeting } from "../resolve/meeting.ts";
import { resolve } from "../resolve/resolve.ts";
import type { Inherited, Start } from "../resolve/start.ts";
import type { RunnerContext } from "../run/context.ts";
import { RUN_ID, runIdOf } from "../run/run_id.ts";
import { tempDirPath } from "../run/temp_dirs.ts";
import { settleAutoloaded } from "./autoloaded.ts";
import { findConflicts } from "./conflicts.ts";
import { type Flags, readFlags, type ResolveOptions } from "./flags.ts";
import { guardedResult } from "./guarded_result.ts";
import { checkGuards } from "./guards.ts";
import { inheritedFrom, warnOfContradictions } from "./inherited.ts";
import { type Instructions, readInstructions } from "./instructions.ts";
import type { Guarded, Load } from "./types.ts";

/** What a load starts from. The setup has its own, which shows the environment as it was before an earlier load. */
export interface Basis {
  readonly flags: Flags;
  /** The pipes that have been read. They need not be there any more. */
  readonly spentStreams?: readonly string[];
  /** It is asked once the config is known. */
  startFor(instructions: Instructions): Pick<Start, "inherited" | "settled" | "spentStream"> & {
    /** An earlier load has checked the profile, perhaps by a stream that this one cannot look into. */
    readonly isProfileChecked?: boolean;
  };
  /** It is called before the checks, and may add to the load's changes. */
  onResolved?(loaded: Load): void;
}

function environmentAsItIs(host: Host, options: ResolveOptions): Basis {
  const inherited = inheritedFrom(host);
  return { flags: readFlags(options, (name) => inherited.get(name)?.text), startFor: () => ({ inherited }) };
}

/** Reads the files of one load, and collects its warnings. */
export interface Reading {
  readonly reader: Reader;
  readonly warnings: string[];
}

export function startReading(host: Host, spentStreams: readonly string[] = []): Reading {
  const warnings: string[] = [];
  const reader = new Reader(host, collectWarnings(warnings));
  for (const source of spentStreams) reader.streams.set(source, "");
  return { reader, warnings };
}

/** A warning about the same file, such as of a stray line, is often the real cause of an error. This adds it. */
function withRelatedWarnings<T>(warnings: string[], step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof TestEnvError) || !error.origin) throw error;
    for (const warning of warnings) {
      if (warning.startsWith(`${error.origin.file}:`)) error.message += `\n  Also: ${warning}`;
    }
    throw error;
  }
}

/** Finds the config, reads it and merges its layers. */
export function findInstructions(flags: Flags, context: RunnerContext, { reader, warnings }: Reading): Instructions {
  const instructions = withRelatedWarnings(warnings, () => readInstructions(flags, reader));
  const needsNone = context.withoutConfig === "go on" || context.searchesAgain || context.run.isAudit;
  if (!instructions.isEmpty || needsNone) return instructions;
  const message = noConfigFound(instructions.searchFolder);
  if (context.withoutConfig !== "warn") throw new TestEnvError(message);
  reader.warn(message);
  return instructions;
}

/** What the resolver needs to know of the runner. */
export function startIn(host: Host, context: RunnerContext, inherited: Inherited, profile: string): Start {
  const { run, workerId } = context;
  return {
    inherited,
    profile,
    workerId: String(workerId),
    runId: peek(host.env, RUN_ID) || runIdOf(host, run),
    protectedNames: context.protectedNames,
    tempDir(name) {
      const { path, workerIdAt } = tempDirPath(host, run, workerId, name);
      return { text: path, workerIdAt: [{ at: workerIdAt }] };
    },
  };
}

export function resolveInstructions(instructions: Instructions, start: Start, { reader, warnings }: Reading): Load {
  const { packageFolder } = instructions;
  const resolved = withRelatedWarnings(warnings, () => resolve(instructions, { ...start, packageFolder }, reader));
  const changes: Load["changes"] = new Map();
  for (const { name, value } of resolved.variables.changed.values()) changes.set(name, value?.text);
  return { ...resolved, instructions, reader, warnings, changes };
}

function runGuards(guards: Guard[], env: Guarded): void {
  // A file that cannot be read is an error even while its name is unset, and not only once a module has set it.
  for (const { root, items } of guards.filter(({ kind }) => kind === "differs_from")) {
    for (const file of items) env.valuesOfFile(root, file);
  }
  checkGuards(guards, env);
}

/**
 * The last steps before a load is applied: what was loaded earlier, the runner's own option, the guards, the lines that
 * other loaders must not see, and `--strict`.
 */
function conclude(loaded: Load, { runnerOption }: RunnerContext, options: ResolveOptions): void {
  const { instructions, variables, warnings } = loaded;
  settleAutoloaded(loaded, runnerOption, options.dropAutoloaded);
  if (runnerOption) warnOfContradictions(loaded, runnerOption);
  refuseMeeting(variables.meeting, Number(variables.start.workerId));
  const env = guardedResult(loaded, runnerOption);
  runGuards(variables.guards, env);
  loaded.conflicts = findConflicts(loaded, env);
  if (instructions.flags.strict && warnings.length > 0) {
    throw new TestEnvError(`Cannot go on: warnings are errors with --strict.\n  ${warnings.join("\n  ")}`);
  }
}

/** One whole load, for the API, the command and the setup. What is left is to write its `changes`. */
export function load(
  host: Host,
  context: RunnerContext,
  options: ResolveOptions,
  basis: Basis = environmentAsItIs(host, options),
): Load {
  const reading = startReading(host, basis.spentStreams);
  const found = findInstructions(basis.flags, context, reading);
  const { isProfileChecked, ...given } = basis.startFor(found);
  const instructions = isProfileChecked ? { ...found, checksProfile: false } : found;
  const start = { ...startIn(host, context, given.inherited, basis.flags.profile), ...given };
  const loaded = resolveInstructions(instructions, start, reading);
  basis.onResolved?.(loaded);
  conclude(loaded, context, options);
  return loaded;
}
