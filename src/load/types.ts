import type { Reader } from "../formats/reader.ts";
import type { Autoloaded } from "../host/host.ts";
import type { NamedLine } from "../report/resolution.ts";
import type { Resolved } from "../resolve/resolve.ts";
import type { Shield } from "../shield/types.ts";
import type { FileValue } from "./env_file_values.ts";
import type { Instructions } from "./instructions.ts";

/** The lines of the project's env files that other loaders must not see. */
export interface Conflicts {
  readonly lines: NamedLine[];
  readonly shield: Shield | undefined;
}

/** A load that is worked out and not yet applied. */
export interface Load extends Resolved {
  readonly instructions: Instructions;
  /** These two are there once the load has been concluded. */
  conflicts?: Conflicts;
  leftAsLoaded?: ReadonlyMap<string, Autoloaded>;
  readonly reader: Reader;
  readonly warnings: string[];
  /** What there is to write. `undefined` unsets. */
  readonly changes: Map<string, string | undefined>;
}

/** An environment, as guards see it. */
export interface Guarded {
  readonly key: (name: string) => string;
  get(name: string): string | undefined;
  names(): string[];
  /** Deno may have no permission for a name. */
  mayRead(name: string): boolean;
  /** Where the config set a variable. */
  setAt(name: string): string | undefined;
  /** Where any other came from. */
  sourceOf(name: string): string;
  isSecret(name: string, value: string): boolean;
  /** Whether an env file has this value with a "#" and more after it, which some loader took for a comment. */
  isCutAtHash(value: string): boolean;
  /** The names and patterns of the runner's own variables. */
  runnerVariables(): string[];
  valuesOfFile(folder: string, file: string): FileValue[];
}
