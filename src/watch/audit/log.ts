// Each process of an audit appends lines to a file of its own in the run's folder, so a crash loses nothing. No line
// has a value.
import { type Origin, TestEnvError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import type { Host } from "../../host/host.ts";
import { IS_DENO } from "../../host/runtime.ts";
import type { Load } from "../../load/types.ts";
import { randomTag, type Run } from "../../run/run.ts";
import { RunFolder } from "../../run/run_folder.ts";

export interface SourcePlace {
  /** An absolute path. */
  readonly file: string;
  readonly line?: number;
}

/** What a config does, by name. */
export interface ConfigLine {
  readonly kind: "config";
  readonly config: string;
  readonly set: string[];
  /** What it sets and no template reads. */
  readonly unread: { readonly name: string; readonly place: SourcePlace }[];
  /** The names and patterns that it sets, unsets, keeps or inherits. */
  readonly names: string[];
  readonly unsets: string[];
  /** What it takes from the shell. */
  readonly takes: string[];
}

export interface UseLine {
  readonly kind: "read" | "write" | "copy" | "spawn";
  readonly config: string;
  readonly name: string;
  readonly by: "project" | "dependency" | "runner";
  /** Where a value that was read is from: `setup` is what the setup left, and `unset` is no value. */
  readonly source?: "setup" | "loader" | "test" | "unset";
  /** The file that another loader has it from. */
  readonly loadedFrom?: string;
  readonly place?: SourcePlace;
}

export type AuditLine = ConfigLine | UseLine | { readonly kind: "setup"; readonly config: string };

export const LOG_PREFIX = "audit-";

export function openLog(host: Host, run: Run): (line: AuditLine) => void {
  const folder = new RunFolder(host, run), name = `${LOG_PREFIX}${host.pid}-${randomTag()}`;
  if (folder.claim(name) !== "claimed") {
    const temp = printable(run.temp);
    const fix = IS_DENO ? `Pass --allow-read=${temp} and --allow-write=${temp}` : "Set TMPDIR to a folder that can";
    throw new TestEnvError(`Cannot audit: ${temp} cannot be written to. ${fix}.`);
  }
  const { openSync, writeSync, closeSync } = folder.fs!, path = folder.at(name);
  return (line) => {
    try {
      const descriptor = openSync(path, "a");
      writeSync(descriptor, `${JSON.stringify(line)}\n`);
      closeSync(descriptor);
    } catch {
      // The audit is over, and a process that a test left behind is still reading.
    }
  };
}

export function describeConfig({ instructions: { config, configPath = "" }, variables, reader }: Load): ConfigLine {
  const steps = [...variables.changed.values()].filter(({ value }) => value);
  const used = new Set(variables.referred.keys());
  const entries = config.entries.map(({ entry }) => entry).filter(({ name }) => !name.includes("*"));
  const keeps = entries.filter(({ skipIfSet, required }) => skipIfSet || required !== undefined);
  const inputs = [...variables.referred].filter(([, isInherited]) => isInherited).map(([name]) => name);
  const kept = variables.steps.filter(({ type }) => type === "skip").map(({ name }) => name);
  const placeOf = ({ file, line }: Origin): SourcePlace => ({
    file: file.startsWith("<") ? file : reader.paths.resolve(reader.cwd, file),
    line,
  });
  return {
    kind: "config",
    config: configPath,
    set: steps.map(({ name }) => name),
    unread: steps.filter(({ name }) => !used.has(name)).map(({ name, origin }) => ({ name, place: placeOf(origin) })),
    names: [
      ...steps.map(({ name }) => name),
      ...entries.map(({ name }) => name),
      ...kept,
      ...inputs,
      ...config.inherit?.patterns ?? [],
    ],
    unsets: variables.unsets,
    takes: [...keeps.map(({ name }) => name), ...kept, ...inputs].filter((name) =>
      !variables.changed.has(variables.key(name)) || inputs.includes(name) ||
      keeps.some((entry) => entry.skipIfSet && entry.name === name)
    ),
  };
}
