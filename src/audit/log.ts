// Each process of an audit appends lines to a file of its own in the run's folder, so a crash loses nothing. No line
// has a value.
import { type Origin, TestEnvError } from "../base/error.ts";
import type { Names } from "../base/name_set.ts";
import { holdsCredentials } from "../base/secrets.ts";
import { printable } from "../base/text.ts";
import type { Host } from "../host/host.ts";
import { IS_DENO } from "../host/runtime.ts";
import { workerMap } from "../host/worker_memory.ts";
import type { Load } from "../load/types.ts";
import { randomTag, type Run } from "../run/run.ts";
import { RunFolder } from "../run/run_folder.ts";

export interface SourcePlace {
  /** An absolute path. */
  readonly file: string;
  readonly line?: number;
}

/** What a config does, by name. */
export interface ConfigLine {
  readonly kind: "config";
  /** Its path, or nothing if there is none. */
  readonly config: string;
  readonly set: string[];
  /** What it sets and no template reads. */
  readonly unread: { readonly name: string; readonly place: SourcePlace }[];
  /** The names and patterns that it sets, unsets, keeps or inherits. */
  readonly names: string[];
  /** The names that have an entry, and so can take no second one. */
  readonly entries: string[];
  readonly unsets: Names[];
  readonly secrets: string[];
  readonly inherit?: string[];
  /** What it takes from the shell. A secret is among these only if the config cannot do without it. */
  readonly takes: string[];
}

export interface UseLine {
  /** "Unseen" is a use of `Bun.env` through which any variable may be read. */
  readonly kind: "read" | "write" | "copy" | "list" | "spawn" | "thread" | "unseen";
  readonly config: string;
  readonly name: string;
  readonly by: "project" | "dependency" | "runner";
  /** Where a value that was read is from: `setup` is what the setup found and left alone. */
  readonly source?: "config" | "setup" | "loader" | "test" | "unset";
  /** Its name or its shape shows the value to be a secret. */
  readonly isSecret?: boolean;
  /** A schema declares the name. Such a read counts even where the schema goes on to read every other name. */
  readonly isInSchema?: boolean;
  /** The file that another loader has it from. */
  readonly loadedFrom?: string;
  readonly place?: SourcePlace;
}

/** A setup has applied a config where tests run. */
export interface SetupLine {
  readonly kind: "setup";
  readonly config: string;
  /** The test file's folder, or else the current one. */
  readonly folder: string;
  readonly packageFolder: string;
}

export type AuditLine = ConfigLine | UseLine | SetupLine;

export const LOG_PREFIX = "audit-";

/** Throws unless this process may write the logs of an audit, and read them. */
export function requireLogFolder(host: Host, run: Run, name: string): RunFolder {
  const folder = new RunFolder(host, run);
  if (folder.claim(name) !== "no folder") return folder;
  const temp = printable(run.temp);
  const fix = IS_DENO
    ? `Pass --allow-read=${temp} and --allow-write=${temp}`
    : "Set TMPDIR to a folder that can be written to";
  throw new TestEnvError(`Cannot audit: ${temp} cannot be written to. ${fix}.`);
}

/** Gives the function that appends a line to this process's log, unless the log has that line already. */
export function openLog(host: Host, run: Run): (line: AuditLine) => void {
  const name = `${LOG_PREFIX}${host.pid}-${randomTag()}`;
  const folder = requireLogFolder(host, run, name);
  const { openSync, writeSync, closeSync } = folder.fs!;
  const path = folder.at(name);
  // Jest loads its own modules again for each test file, and they read the same names each time.
  const written = host.outerEnv ? workerMap(`audit in ${folder.path}`) : new Map<string, undefined>();
  return (line) => {
    const text = JSON.stringify(line);
    if (written.has(text)) return;
    written.set(text, undefined);
    try {
      const descriptor = openSync(path, "a");
      writeSync(descriptor, `${text}\n`);
      closeSync(descriptor);
    } catch {
      // The audit is over, and a process that a test left behind is still reading.
    }
  };
}

export function describeConfig({ instructions: { config, configPath = "" }, variables, reader }: Load): ConfigLine {
  const namesOf = (named: { name: string }[]): string[] => named.map(({ name }) => name);
  const steps = [...variables.changed.values()].filter(({ value }) => value);
  const entries = config.entries.map(({ entry }) => entry).filter(({ name }) => !name.includes("*"));
  const inputs = [...variables.referred].filter(([, isInherited]) => isInherited).map(([name]) => name);
  const kept = namesOf(variables.steps.filter(({ type }) => type === "skip"));
  const isUnchanged = (name: string): boolean => !variables.changed.has(variables.key(name));
  const required = namesOf(entries.filter((entry) => entry.required !== undefined)).filter(isUnchanged);
  const withDefaults = [...namesOf(entries.filter(({ skipIfSet }) => skipIfSet)), ...kept.filter(isUnchanged)];

  function isSecret(name: string): boolean {
    const text = variables.start.inherited.get(name)?.text;
    return variables.isSecret(name, text) || holdsCredentials(text ?? "");
  }

  function placeOf({ file, line }: Origin): SourcePlace {
    return { file: file.startsWith("<") ? file : reader.paths.resolve(reader.cwd, file), line };
  }

  const unread = steps.filter(({ name }) => !variables.referred.has(name));
  return {
    kind: "config",
    config: configPath,
    set: namesOf(steps),
    unread: unread.map(({ name, origin }) => ({ name, place: placeOf(origin) })),
    names: [...namesOf(steps), ...namesOf(entries), ...kept, ...inputs, ...config.inherit?.patterns ?? []],
    entries: [...namesOf(entries), ...namesOf(config.guards), ...config.secrets],
    unsets: variables.unsets,
    secrets: config.secrets,
    inherit: config.inherit?.patterns,
    takes: [...required, ...inputs, ...withDefaults.filter((name) => !isSecret(name))],
  };
}

/** What the processes of a run have logged. A line that a crash cut short is passed over. */
export function readLogs(host: Host, run: Run): AuditLine[] {
  const folder = new RunFolder(host, run);
  const logs = host.list(folder.path)?.filter((name) => name.startsWith(LOG_PREFIX)) ?? [];
  const wholeLines = logs.flatMap((name) => folder.read(name)?.split("\n").slice(0, -1) ?? []);
  return wholeLines.map((text) => JSON.parse(text));
}
