import { type Origin, TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { readConfig } from "../config/read_config.ts";
import { findConfig, type FoundConfig, openConfig } from "../config/search.ts";
import { packageFolderOf } from "../config/test_package.ts";
import type { Reader } from "../formats/reader.ts";
import type { Envfile, Sources } from "../resolve/resolve.ts";
import { DEFAULT_PROFILE, type Flags } from "./flags.ts";

/** What a load is asked to apply. */
export interface Instructions extends Sources {
  readonly flags: Flags;
  /** Where the search started. */
  readonly searchFolder: string;
  readonly configPath: string | undefined;
  readonly packageFolder: string;
  /** There is no config, no envfile and no `--set`. */
  readonly isEmpty: boolean;
}

/** Finds an envfile in the first of `folders` that has it. */
function findEnvfile(given: string, folders: string[], reader: Reader): Envfile {
  const adds = given.startsWith("+");
  const name = adds ? given.slice(1) : given;
  const path = folders.map((folder) => reader.locate(folder, name)).find((each) => reader.kind(each) !== "missing");
  if (path !== undefined) return { path, adds };
  const fix = name.startsWith("/dev/fd/")
    ? "A pipe does not reach a child process: put `testenv --envfile PATH --` before the command."
    : "It is looked for beside the config, then in the current folder.";
  throw new TestEnvError(`Environment file not found: ${printable(name)}. ${fix}`);
}

/** Lines that pytest ignores stop the run if nothing else gives values, since the user takes them for the config. */
function search(folder: string, hasOtherValues: boolean, reader: Reader): FoundConfig | undefined {
  const ignored: { message: string; origin?: Origin }[] = [];
  const found = findConfig(folder, reader, (message, origin) => ignored.push({ message, origin }));
  for (const { message, origin } of ignored) {
    if (!found && !hasOtherValues) throw new TestEnvError(`No config found: ${message}`, origin);
    reader.warn(message, origin);
  }
  return found;
}

/** Finds the config, reads it and merges its layers. */
export function readInstructions(flags: Flags, reader: Reader): Instructions {
  const { cwd, paths } = reader;
  const searchFolder = paths.resolve(cwd, flags.from);
  const hasEnvfile = flags.envfiles.length > 0;
  const hasOtherValues = hasEnvfile || flags.set.size > 0;
  const found = flags.config === undefined
    ? search(searchFolder, hasOtherValues, reader)
    : openConfig(paths.resolve(cwd, flags.config), reader);
  const config = readConfig(found, flags.profile, reader, { set: flags.set, hasEnvfile });
  const configFolder = found?.section.root ?? cwd;
  const envfiles = flags.envfiles.map((given) => findEnvfile(given, [configFolder, cwd], reader));
  const packageFolder = packageFolderOf(reader.host, searchFolder, configFolder);
  const projectFolders = [configFolder, packageFolder];
  const isEmpty = !found && !hasOtherValues;
  const checksProfile = flags.profile !== DEFAULT_PROFILE && !isEmpty;
  const configPath = found?.section.path;
  return { flags, searchFolder, configPath, packageFolder, projectFolders, config, envfiles, isEmpty, checksProfile };
}
