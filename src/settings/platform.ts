import { TestEnvError, type Warn } from "../base/error.ts";
import type { Environment } from "../host/host.ts";
import type { Inherited } from "../resolve/start.ts";
import type { Conversion } from "./convert.ts";
import type { Assignment } from "./merge.ts";
import type { Shape } from "./schemas/shape.ts";
import type { SettingsOptions } from "./types.ts";
import type { Variable } from "./variables.ts";

/** What settings need of the place where they run. Each part is asked for only when the options call for it. */
export interface Platform extends Pick<Conversion, "fromJson"> {
  env(): Environment;
  /** The file from which the runtime loaded a variable by itself, and nothing has set it since. */
  autoloadedFrom(name: string): string | undefined;
  files(warn: Warn): FileSources;
  warn(message: string): void;
  printAndExit(text: string): never;
}

/** The sources that are files, for one reading. */
export interface FileSources {
  /** `named` is what `--config` asks for, which must exist. */
  config(named: string | undefined, options: SettingsOptions, shape: Shape): Assignment[];
  secrets(folder: string): Variable[];
  /** Each file's variables. A reference sees `start` where that has a value, since that is the one which wins. */
  envFiles(paths: string[], fieldNames: string[], start: Inherited): Variable[][];
}

export function lacking(what: "an environment" | "a file system"): TestEnvError {
  const fix = what === "an environment"
    ? 'Pass one as the option "env"'
    : 'Leave the file options out, and use "env" or "sources"';
  return new TestEnvError(`Cannot load the settings: this runtime lacks ${what}. ${fix}.`);
}
