import { TestEnvError } from "../base/error.ts";
import type { Config, EnvFile } from "../config/types.ts";
import type { Reader } from "../formats/reader.ts";
import { type Part, referencesIn } from "../formats/template.ts";
import type { Host } from "../host/host.ts";
import { readFlags } from "../load/flags.ts";
import { readInstructions } from "../load/instructions.ts";
import { startReading } from "../load/load.ts";

/** What a config is written to depend on. */
export interface ConfigInputs {
  /** Absolute paths, with stars in the place of placeholders. */
  readonly files: string[];
  /** The names and patterns of what it takes from the shell. */
  readonly variables: string[];
}

function asPattern({ root, path }: EnvFile, { paths }: Reader): string {
  function spell(part: Part): string {
    if (typeof part === "string") return part;
    if (part.name === "TESTENV_ROOT") return root;
    return part.name === "TESTENV_PACKAGE" ? "**" : "*";
  }
  return paths.resolve(root, typeof path === "string" ? path : path.map(spell).join(""));
}

function variablesFromShell(config: Config): string[] {
  const names: string[] = [];
  const setSoFar = new Set<string>();
  for (const { entry } of config.entries) {
    const { name, operation } = entry;
    const isOnlyMarked = operation === "keep" && (entry.perWorker || entry.liftsUnset);
    if (entry.required !== undefined || entry.skipIfSet || isOnlyMarked) names.push(name);
    names.push(...referencesIn(entry.text).filter((each) => !each.startsWith("TESTENV_") && !setSoFar.has(each)));
    if (operation === "set") setSoFar.add(name);
  }
  return [...names, ...config.inherit?.patterns ?? []];
}

/** With each of its profiles. A bad config gives none. */
function configsIn(from: string, reader: Reader): Config[] {
  const read = (profile?: string): Config =>
    readInstructions(readFlags({ from, profile }, () => undefined), reader).config;
  try {
    const usual = read();
    return [usual, ...[...new Set(usual.profiles)].map(read)];
  } catch (error) {
    if (error instanceof TestEnvError) return [];
    throw error;
  }
}

/** The inputs of these folders' nearest configs. It reads no variable, so it is the same on every machine. */
export function inputsOfConfigs(host: Host, folders: readonly string[]): ConfigInputs {
  const files: string[] = [];
  const variables: string[] = [];
  for (const folder of folders) {
    const { reader } = startReading(host);
    const configs = configsIn(folder, reader);
    const read = reader.tried.filter(({ status }) => status === "config");
    files.push(...read.map(({ file }) => reader.paths.resolve(reader.cwd, file)));
    files.push(...configs.flatMap(({ envFiles = [] }) => envFiles.map((file) => asPattern(file, reader))));
    variables.push(...configs.flatMap(variablesFromShell));
  }
  return { files: [...new Set(files)], variables: [...new Set(variables)] };
}
