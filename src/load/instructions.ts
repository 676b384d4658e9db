import { TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { readConfig } from "../config/read_config.ts";
import { findConfig, openConfig } from "../config/search.ts";
import type { Reader } from "../formats/reader.ts";
import type { Envfile, Sources } from "../resolve/resolve.ts";
import { DEFAULT_PROFILE, type Flags } from "./flags.ts";

/** What a load is asked to apply. */
export interface Instructions extends Sources {
  readonly flags: Flags;
  /** Where the search started. */
  readonly searchFolder: string;
  readonly configPath: string | undefined;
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

/** Finds the config, reads it and merges its layers. */
export function readInstructions(flags: Flags, reader: Reader): Instructions {
  const { cwd, paths } = reader;
  const searchFolder = paths.resolve(cwd, flags.from);
  const found = flags.config === undefined
    ? findConfig(searchFolder, reader)
    : openConfig(paths.resolve(cwd, flags.config), reader);
  const config = readConfig(found, flags.profile, reader, flags.set);
  const envfiles = flags.envfiles.map((given) => findEnvfile(given, [found?.section.root ?? cwd, cwd], reader));
  const isEmpty = !found && envfiles.length === 0 && flags.set.size === 0;
  const checksProfile = flags.profile !== DEFAULT_PROFILE && !isEmpty;
  return { flags, searchFolder, configPath: found?.section.path, config, envfiles, isEmpty, checksProfile };
}
