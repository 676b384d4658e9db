// An adapter is all that is particular to one runner, and it has two jobs. It recognises the runner, and describes where
// the setup runs as a `RunnerContext`. Then, once the config has been applied, it turns the runner's hooks into the events
// of lifecycle/events.ts. It changes the environment only to work around its own runner. detect.ts lists the adapters,
// and ava.ts is a short one to start from.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import type { AppliedState } from "../apply/state.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { IS_DENO } from "../host/runtime.ts";
import type { Events } from "../lifecycle/events.ts";
import { runnerVariables } from "../run/catalog.ts";
import type { RunnerContext } from "../run/context.ts";
import { inheritedRun, type Run, runOfProcess } from "../run/run.ts";

/** Tells whether the setup is running in one runner, from what that runner provides. */
export type Adapter = (host: Host) => DetectedRunner | undefined;

export interface DetectedRunner {
  readonly context: RunnerContext;
  /** More test files may follow with no setup of their own, so the adapter reports `fileStarts` for each. */
  readonly servesManyFiles?: boolean;
  /** Stands for this turn of the test file, where the same path can come again with the same globals. */
  readonly turn?: object;
  /** The last chance to stop before the environment is changed. */
  beforeWrite?(state: AppliedState): void;
  /** Gives back what detection has claimed, if the setup stops the run and the process goes on. */
  onStop?(): void;
  /** Adds the hooks that report the runner's events. */
  attach?(session: Session): void;
}

/** What an adapter is given, once the config has been applied. */
export interface Session {
  readonly host: Host;
  readonly context: RunnerContext;
  readonly state: AppliedState;
  /** Where to report what happens. It has only the events that something listens to. */
  readonly events: Events;
  /** Runs the setup once more, for a runner that has only now told its test file. */
  setUpAgain(runner: DetectedRunner): void;
  /** Prints a warning, once for the run. */
  warn(message: string): void;
}

/** The way out for a runner that has no way to give each file a setup of its own. */
export const ONE_CONFIG_A_RUN = "Run those tests separately, from their folder or with `testenv --` and their " +
  "path. Or name one config for all with TESTENV_CONFIG.";

/** For an adapter whose patch does not fit, and which can therefore report nothing. */
export function reportUnsupported(events: Events, runner: string): void {
  const why = `testenv does not support this version of ${runner}.`;
  events.cannotShow?.("tests", why);
  events.cannotShow?.("fileLoaded", why);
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
