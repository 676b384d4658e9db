import type { Autoloaded } from "../host/host.ts";
import type { Run } from "./run.ts";

/** Where a setup runs: in which run and worker, for which test file, and what the runner does around it. */
export interface RunnerContext {
  readonly run: Run;
  readonly testFile?: string;
  /** Where the search for a config starts, if not in the current folder. */
  readonly searchFolder?: string;
  /** This process starts the tests, each of which will search for itself later. */
  readonly searchesAgain?: boolean;
  /** What to do if there is no config. A test run stops. */
  readonly withoutConfig?: "stop" | "warn" | "go on";
  /** Without these, those of the earlier setup hold. */
  readonly flagDefaults?: FlagDefaults;

  /** From 1. */
  readonly workerId: number;
  /** This is one of the runner's workers, of which there may be several. */
  readonly isWorker?: boolean;
  /** The id is that of whatever started this process, which may have started others beside it. */
  readonly isIdInherited?: boolean;
  /** Why other workers may have the same id, and the way out. */
  readonly whyIdIsShared?: string;

  /** The names and patterns of the runner's own variables, which `inherit`, or a pattern that unsets, must leave. */
  protectedNames(from: "inherit" | "pattern"): string[];
  /** What the runner's own config sets for tests. It wins over ours. */
  readonly runnerOption?: RunnerOption;
  /** The variables that the runner writes over in each worker, whatever they were. */
  readonly overwrittenNames?: readonly string[];
  /** What the runner, or a framework around it, has loaded from `.env` files by itself. */
  autoloaded?(): Map<string, Autoloaded>;
  /** A plugin has already taken back what such a loader did against the config. */
  readonly isAutoloadUndone?: boolean;

  /** The worker's environment outlives the test file, so the setup first takes back what it wrote for the last one. */
  readonly reusesWorker?: boolean;
  /** The worker also gives the next file all else that this one has left in the environment. */
  readonly keepsLeftovers?: boolean;
  /** Another load will follow in this process, and print what there is to say. */
  readonly isSilent?: boolean;
  /** The process must go on after bad input, so the setup throws and does not exit. */
  readonly throwsOnError?: boolean;
  /** Shows an error in a way that reaches the user where a reporter drops what this process prints. */
  reportError?(text: string): void;
  /** For a worker that gives each test file the same fresh environment. */
  readonly memory?: Memory;
}

/** A test file that is about to run, in a process that serves many. */
export interface NextFile {
  readonly path: string;
  /** The runner shows the file only once its modules have run. */
  readonly isLoaded: boolean;
  /** What a user can do if the file has another config than this process. */
  readonly wayOut: string;
}

/** The options of the Vitest plugin or of `withTestenv`. A flag or a `TESTENV_*` variable wins over each. */
export interface FlagDefaults {
  readonly profile?: string;
  /** An absolute path. */
  readonly config?: string;
}

/** Variables that a runner sets for tests because its own config says so. */
export interface RunnerOption {
  /** As messages show it. */
  readonly name: string;
  readonly values: ReadonlyMap<string, string>;
}

/** Text that outlives a test file and never leaves its process. Each text is one line, such as JSON. */
export interface Memory {
  get(key: string): string | undefined;
  set(key: string, text: string): void;
  /** Takes the place of `checksum` for what is kept here, where the runtime has a quicker way. */
  checksum?(text: string): number;
}
