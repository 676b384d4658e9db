import type { Origin } from "../base/error.ts";
import type { Names } from "../base/name_set.ts";
import type { Guard, Leaks } from "../config/types.ts";
import type { WorkerNumber } from "../resolve/expand.ts";
import type { Meeting } from "../resolve/meeting.ts";
import type { FlagDefaults } from "../run/context.ts";
import type { TempDirEntry } from "../run/temp_dirs.ts";
import type { Shield } from "../shield/types.ts";

/**
 * What a setup records of a load, so that a later setup can replay it or undo it. It is kept in the environment, where
 * every test and child process can read it. So it holds checksums in the place of values, and no secret.
 */
export interface AppliedState {
  /** A checksum of the config and the flags. */
  readonly configId: number;
  readonly cwd: string;
  /** Where the search for the config started. */
  readonly searchFolder: string;
  /** The id that the values have in them now. */
  readonly workerId: number;
  /** Stands for the Turborepo task that the load was in. A later task may have got the state without the values. */
  readonly task?: number;
  /** The names that `--set` gave. Their values are in the environment. */
  readonly setByFlag: string[];
  readonly flagDefaults?: FlagDefaults;
  readonly variables: AppliedVariable[];
  readonly streams: SpentStream[];
  readonly inputs: Inputs;
  readonly rules: Rules;
  /** Checksums of the warnings and reports that have been printed. */
  readonly shown: number[];
}

/** A variable that the load set or unset. */
export interface AppliedVariable {
  readonly name: string;
  /** A checksum of the value that the load left. It is 0 for a variable that was left unset. */
  readonly checksum: number;
  /** The file and line that set it, as messages show them. */
  readonly setAt?: string;
  /** The value was built from a secret. */
  readonly hasSecret?: boolean;
  /** Where that value differs from worker to worker. */
  readonly workerIdAt?: readonly WorkerNumber[];
  /** With `per_worker`, a checksum of the parts that it has numbered, as they were before. */
  readonly ownParts?: number;
  /** The value is the one from before the load with `per_worker` applied, so that one need not be recorded. */
  readonly isOriginalInValue?: boolean;
  /** The value from before the load, if there was one and it is plainly harmless. */
  readonly original?: string;
  /** There was a value before the load, but it may be secret. So it is not recorded, and it cannot come back. */
  readonly isOriginalWithheld?: boolean;
  /** Someone changed the variable on purpose after a load, as a global setup does. Their value stands. */
  readonly isOverridden?: boolean;
  /** The value cannot be worked out a second time, since it needs a withheld original or a stream. */
  readonly unrebuildable?: Unrebuildable;
}

/** What it takes to tell that a value which cannot be rebuilt is out of date. */
export interface Unrebuildable {
  /** The names that its templates read. */
  readonly builtFrom: string[];
  readonly origin: Origin;
}

/** Standard input or a pipe that has been read. Its values are only in the environment. */
export interface SpentStream {
  /** The path, as the config or the flag has it. */
  readonly source: string;
  readonly variables: {
    readonly name: string;
    /** Nothing replaced the stream's value, so the environment still has it. */
    readonly isFinal: boolean;
    readonly isSecret: boolean;
  }[];
}

/** What the result rests on, apart from the variables that the load changed. While these hold, it can be replayed. */
export interface Inputs {
  /** The variables that the load read and did not change. */
  readonly variables: { readonly name: string; readonly checksum: number }[];
  readonly files: { readonly path: string; readonly stamp: string }[];
  /** A checksum of the values that passed the guards. */
  readonly guardedValues: number;
  /** Which later setups the result serves. */
  readonly serves: "any worker" | "this worker" | "this setup";
}

/** What the checks around each test file need to know of the config. */
export interface Rules {
  readonly configPath: string | undefined;
  /** The config was named with a flag, and so it is that of every test file. */
  readonly isNamed: boolean;
  /** There is no config, no envfile and no `--set`. */
  readonly isEmpty?: boolean;
  readonly packageFolder: string;
  /** A template has `TESTENV_PACKAGE`, so another package may get other values. */
  readonly usesPackage?: boolean;
  readonly leaks: Leaks;
  readonly usesWorkerId: boolean;
  readonly meeting?: Meeting;
  /** The names that the config keeps or requires, whoever set them. */
  readonly kept: string[];
  /** The names and patterns of the entries that unset, of `inherit`, of those that may leak, and of secrets. */
  readonly unsets: Names[];
  readonly inherit?: string[];
  readonly mayLeak: string[];
  readonly secrets: string[];
  readonly guards: Guard[];
  readonly shield?: Shield;
  readonly tempDirs: TempDirEntry[];
}

export function checksLeaks({ leaks }: Rules): boolean {
  return leaks.tests !== "ignore" || leaks.files !== "ignore";
}

/** The same for two loads that differ at most in their worker, and in what a global setup has changed. */
export function sourceOfValues({ configId, rules }: AppliedState): string {
  return rules.usesPackage ? `${configId} ${rules.packageFolder}` : String(configId);
}

/** The variables that have a value of the config's own. */
export function namesSetBy({ variables }: AppliedState): string[] {
  const own = variables.filter(({ checksum, isOverridden }) => checksum !== 0 && !isOverridden);
  return own.map((variable) => variable.name);
}
