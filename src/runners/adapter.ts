// What an adapter is given, and what it gives. An adapter is all that is particular to one runner.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import type { AppliedState } from "../apply/state.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { IS_DENO } from "../host/runtime.ts";
import type { RunnerContext } from "../run/context.ts";
import { inheritedRun, type Run, runOfProcess } from "../run/run.ts";
import type { TempDirs } from "../run/temp_dirs.ts";
import type { FileGuard } from "../watch/leaks/file_guard.ts";
import type { LeakGuard } from "../watch/leaks/test_guard.ts";
import { runnerVariables } from "./catalog.ts";

/** Tells whether the setup is running in one runner, from what that runner provides. */
export type Adapter = (host: Host) => DetectedRunner | undefined;

export interface DetectedRunner {
  readonly context: RunnerContext;
  /** Stands for this turn of the test file, where the same path can come again with the same globals. */
  readonly turn?: object;
  /** The last chance to stop before the environment is changed. */
  beforeWrite?(state: AppliedState): void;
  /** Wires the session into the runner's hooks, once the config has been applied. */
  attach?(session: Session): void;
}

/** What the setup has applied, and what is left for the runner's hooks to do. */
export interface Session {
  readonly host: Host;
  readonly context: RunnerContext;
  readonly state: AppliedState;
  /** The guards for tests and for whole files. Each is there only when `leaks` asks for it. */
  readonly leakGuard?: LeakGuard;
  readonly fileGuard?: FileGuard;
  /**
   * Stops the run if a variable came too late for this process. It is for a process that was not told its test file, once
   * that turns out to run tests. There is one only when it has work to do, and `checkFile` includes it.
   */
  readonly checkStart?: () => void;
  /**
   * The check to run after a test file has been imported, and before any of its hooks or tests. There is one only when
   * it has work to do. `setByHooks` are variables to leave alone. If no test may run, it stops as a bad config does.
   */
  readonly checkFile?: (setByHooks?: readonly string[]) => void;
  /** For between two files that share this session. What hooks and tests have left is theirs, and is not checked. */
  readonly excuseEarlierFiles?: () => void;
  /** To be called when a test file is over, since not every runner lets its workers end with an exit event. */
  readonly afterFile?: () => void;
  /** The `temp_dir` folders, in a run that has nobody to remove them at its end. An exit event releases them. */
  readonly tempDirs: TempDirs | undefined;
  /** Runs the setup once more, for a runner that has only now told its test file. */
  setUpAgain(runner: DetectedRunner): void;
  /** Prints a warning, once for the run. */
  warn(message: string): void;
  /** Says that this version of the runner lacks what a feature needs, so that the feature is off. */
  warnOfLoss(feature: "leakGuard" | "checkFile", runner: string): void;
}

/** A context with the usual values for what `known` leaves out. */
export function createContext(host: Host, known: Partial<RunnerContext> & { readonly run: Run }): RunnerContext {
  function protectedNames(from: "inherit" | "pattern"): string[] {
    const setByOption = from === "inherit" ? known.runnerOption?.values.keys() : undefined;
    return [...runnerVariables(host.env, from), ...setByOption ?? []];
  }
  return { workerId: 1, protectedNames, ...known };
}

/** The run that a worker is in. If nothing has told it, that is the run of the runner's main process. */
export function runOfWorker(host: Host, mainPid: number): Run {
  return inheritedRun(host) ?? runOfProcess(host, mainPid);
}

/** The program that this process or thread was started with. Under Deno, asking would load Node's modules. */
export function programPath(): string {
  return IS_DENO ? "" : process.argv[1] ?? "";
}

/** The folder that a program is in. With `node .`, Node names that folder itself, and not the file that it runs. */
export function folderOfProgram(host: Host, program: string): string {
  const isThere = host.stamp(program) !== "";
  const isFolder = isThere && host.kind(program) === "missing";
  // Node takes app.js before it looks into app/.
  const runsFolder = isFolder && host.stamp(`${program}.js`) === "";
  return runsFolder ? program : pathsFor(host.platform).dirname(program);
}
