import type { Origin } from "../base/error.ts";
import type { Value } from "./expand.ts";

/** The environment that resolving starts from. */
export interface Inherited {
  get(name: string): Value | undefined;
  /** What patterns and `inherit` look through. */
  names(): string[];
  allows(name?: string): boolean;
}

/** A variable with its value. It has none if it is unset. */
export interface Assignment {
  readonly name: string;
  readonly value: Value | undefined;
}

/** A variable whose value is decided before resolving. Templates see that value, and nothing replaces it. */
export interface Settled extends Assignment {
  /** What the report names as its source, where no line of the config is. */
  readonly origin?: Origin;
}

/** All that resolving is told besides the config. */
export interface Start {
  readonly inherited: Inherited;
  /** What templates get for `TESTENV_PROFILE`, `TESTENV_WORKER_ID`, `TESTENV_RUN_ID` and `TESTENV_PACKAGE`. */
  readonly profile: string;
  readonly workerId: string;
  readonly runId?: string;
  readonly packageFolder?: string;
  /** The path of the folder for a `temp_dir` entry. */
  tempDir(name: string, origin: Origin): Value;
  /** The names and patterns that `inherit`, or a pattern that unsets, must leave. */
  protectedNames(from: "inherit" | "pattern"): string[];
  /** By key. */
  readonly settled?: ReadonlyMap<string, Settled>;
  /** What a stream gave, if it has been read already. `source` is its path as the config has it. */
  spentStream?(source: string): Assignment[] | undefined;
}
