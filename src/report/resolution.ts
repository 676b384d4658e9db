import type { Origin } from "../base/error.ts";
import type { TriedFile } from "../formats/reader.ts";

/** One step that touches a variable. */
export interface Action {
  /** `skip` leaves a variable that was already set. */
  readonly type: "set" | "skip" | "unset";
  /** The variable. */
  readonly name: string;
  /** The real value after this step, never masked. An unset has none. */
  readonly value: string | undefined;
  /** Whether reports hide the whole value. */
  readonly secret: boolean;
  /** The file and line that asked for it. */
  readonly origin: Origin;
  /** `per_worker` has made the value before this step the worker's own. */
  readonly isPerWorker?: boolean;
}

/** A variable, and where an env file has it. */
export interface NamedLine {
  /** The variable. */
  readonly name: string;
  /** The file, and the line if that is known. */
  readonly origin: Origin;
}

/** What a config does to the environment. */
export interface Resolution {
  /** Every step, in order. The last one for a name decides its value. */
  readonly actions: readonly Action[];
  /** Each has the place, the cause and the fix. */
  readonly warnings: readonly string[];
  /** The lines of the project's env files that conflict with the config, and that other loaders do not see. */
  readonly hiddenLines?: readonly NamedLine[];
  /** What the runtime or the runner has loaded from env files by itself, and the config leaves alone. */
  readonly leftAlone?: readonly NamedLine[];
  /** What was looked at, in order. */
  readonly files: readonly TriedFile[];
  /** The value that a variable had before the first step, if it had one. */
  inherited(name: string): Pick<Action, "value" | "secret"> | undefined;
}
