import { TestEnvError } from "../base/error.ts";
import type { Config } from "../config/types.ts";
import type { Reader } from "../formats/reader.ts";
import { referencesIn, type Template } from "../formats/template.ts";
import type { Host } from "../host/host.ts";
import { readFlags } from "../load/flags.ts";
import { readInstructions } from "../load/instructions.ts";
import { startReading } from "../load/load.ts";

/** A path with a star in the place of each placeholder. */
function asPattern(path: Template): string {
  if (typeof path === "string") return path;
  return path.map((part) => typeof part === "string" ? part : "*").join("");
}

function configFilesReadBy(reader: Reader): string[] {
  const configs = reader.tried.filter(({ status }) => status === "config");
  return configs.map(({ file }) => reader.paths.resolve(reader.cwd, file));
}

function variablesFromShell(config: Config): string[] {
  const entries = config.entries.map(({ entry }) => entry);
  const kept = entries.filter(({ required, skipIfSet }) => required !== undefined || skipIfSet).map(({ name }) => name);
  const referred: string[] = [];
  const setSoFar = new Set<string>();
  for (const { name, text, operation } of entries) {
    referred.push(...referencesIn(text).filter((each) => !each.startsWith("TESTENV_") && !setSoFar.has(each)));
    if (operation === "set") setSoFar.add(name);
  }
  const inherited = config.inherit?.patterns ?? [];
  return [...new Set([...kept, ...referred, ...inherited])];
}

/**
 * What the current folder's config is written to depend on: its files, by their absolute paths, and the variables that
 * it takes from the shell. It reads no variable, so it is the same on every machine. A bad config gives its file alone.
 */
export function inputsOfConfig(host: Host): { files: string[]; variables: string[] } {
  const { reader } = startReading(host);
  try {
    const flags = readFlags({}, () => undefined);
    const { config } = readInstructions(flags, reader);
    const envFiles = config.envFiles?.map(({ root, path }) => reader.paths.resolve(root, asPattern(path))) ?? [];
    return { files: [...configFilesReadBy(reader), ...envFiles], variables: variablesFromShell(config) };
  } catch (error) {
    if (error instanceof TestEnvError) return { files: configFilesReadBy(reader), variables: [] };
    throw error;
  }
}
