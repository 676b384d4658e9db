// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { type Autoloaded, type Environment, type Host, peek } from "../host/host.ts";
import type { Memory } from "../once/memory.ts";
import type { Note } from "../once/note.ts";
import type { Run } from "../once/run.ts";
import type { Situation } from "../once/situation.ts";
import type { LeakGuard } from "../watch/leak_guard.ts";

/** All that is particular to one runner. */
export interface Runner {
  readonly name: string;
  /** The names and patterns of variables that it breaks without. No pattern removes them. */
  readonly needs: readonly string[];
  /** The names and patterns of the packages that it is made of. What they read is not the tests' doing. */
  readonly packages: readonly string[];
  /** What it has set for tests in this environment, which `inherit` leaves. */
  sets?(env: Environment): readonly string[];
  /** Its number for this worker, from 1, if it gave one. */
  workerId?(env: Environment): number | undefined;
  /** Where in this runner the setup is, if it is in it. `again` runs the setup once more. */
  detect(host: Host, again: () => void): Place | undefined;
  readonly wiring: Wiring;
}

/** What `testenv init` knows of a runner. It is in the setup's bundle, so it is data that takes no work to make. */
export interface Wiring {
  /** How a script starts it. */
  readonly command: RegExp;
  /** What runs the tests where no script does. */
  readonly run: string;
  /** The dependency that shows it. */
  readonly package?: string;
  /** The files that can hold its settings, best first. A final `*` is any ending of a script. */
  readonly configs: readonly string[];
  /** Those that it takes last, and that are no sign of it. */
  readonly sharedConfigs?: readonly string[];
  /** The flags that name a config, and those that name the folder to look in. */
  readonly configFlags?: readonly string[];
  readonly folderFlags?: readonly string[];
  /** It takes a config from a folder above, which a new one would hide. */
  readonly searchesUp?: boolean;
  /** The key of package.json that can hold its settings. */
  readonly key?: string;
  /** The keys that lead to its list of modules to load first. */
  readonly list?: readonly string[];
  /** What goes in that list, if not the setup. */
  readonly entry?: string;
  /** The setting for the folder that those modules are resolved from. */
  readonly rootKey?: string;
  /** The setting for projects, which do not take the setup from the config around them. */
  readonly projectsKey?: string;
  /** The configs that are only a list of projects. */
  readonly projectsFile?: RegExp;
  /** The flag that takes the setup in a script: always, or `when` the script has such an argument. */
  readonly flag?: { readonly name: string; readonly when?: RegExp };
  /** The paths of its test files, where each of them imports the setup. */
  readonly testFiles?: RegExp;
  /** What to add by hand to a file that is code. By default it is the `list`. */
  lines?(isCommonJs: boolean, isInstalled: boolean): string[];
  /** The config to write where there is none. */
  readonly starter?: readonly [file: string, text: string];
  /** The flags that the setup needs, and a command that has them. */
  readonly permissions?: { readonly flags: string; readonly given: RegExp };
  /** The env files that it loads by itself, the last one winning, unless its command or config says otherwise. */
  readonly loads?: { readonly files: readonly string[]; readonly unless: RegExp };
  /** For a runner that comes with a runtime, and so is taken to be in use only when no other is. */
  readonly runtime?: {
    readonly global: string;
    readonly signs: readonly string[];
    readonly package?: string;
    /** Where the files in `signs` keep their scripts. */
    readonly scriptsKey?: string;
    /** How to install the package, where that is needed, to start the command, and to run a script. */
    readonly tools: { readonly add?: string; readonly testenv: string; readonly run: string };
  };
}

/** The process, thread or sandbox that a setup runs in. */
export interface Place
  extends Pick<Situation, "followsOtherFiles" | "overwrites" | "searchesAgain" | "option" | "isLoaderTamed"> {
  readonly testFile?: string;
  /** There is one only in a worker. With `"free"`, the runner gives none that can be trusted. */
  readonly workerId?: number | "free";
  /** The run, where no note tells it. By default this process starts one, and lasts as long. */
  run?(): Run;
  /** This process runs no test file, and the setup has nothing to do. */
  readonly keepsEnvironment?: boolean;
  /** Other threads may read the environment while it is being written. */
  readonly sharesEnvironment?: boolean;
  /** The setup runs in a sandbox that must throw and not exit, and that `worker` outlives. */
  readonly sandbox?: { readonly worker: object; readonly keepsGlobals: boolean };
  /** The process goes on after bad input, so the setup throws. */
  readonly goesOn?: boolean;
  /** For a worker that gives each file the same environment afresh. */
  readonly memory?: Memory;
  /** What the runner, or a framework around it, has set by itself. */
  autoloaded?(): Map<string, Autoloaded>;
  /** Whether this is the first time for `event` in the run, where the runner has a cheaper way to tell than a file. */
  isFirst?(event: string): boolean;
  /** Wires the session into the runner's hooks, before the environment is changed. */
  attach?(session: Session): void;
}

/** What the setup has worked out, for a runner to wire into its hooks. */
export interface Session {
  readonly host: Host;
  readonly note: Note;
  /** There is one only when the config asks for it. */
  readonly guard: LeakGuard | undefined;
  /**
   * To call once a test file has loaded, before any of its hooks or tests. There is one only when it has work to do.
   * `own` are variables that the file's hooks have set. If no test may run, it stops as a bad config does.
   */
  readonly checkFile: ((testFile?: string, own?: readonly string[]) => void) | undefined;
  /** There is one where this file must let go of its temporary folders. To call at its end; the process's exit does. */
  readonly folders: { hold(): void; release(): void } | undefined;
  /** Prints a warning, once for the run. */
  warn(message: string): void;
  /** Says that this version of the runner lacks what `guard` or `checkFile` needs. */
  warnOfLoss(what: "guard" | "checkFile", runner: string): void;
}

export const SETUP = "@testenv/core/setup";

/** Starts with the id of the process that is running a test file. A runner may put more after it. */
export const RUNNING_VARIABLE = "TESTENV_RUNNING";

/** Reads the variable in which a runner numbers its workers, from `first`. */
export function idFrom(env: Environment, name: string, first = 1): number | undefined {
  const id = parseInt(peek(env, name) ?? "", 10) - first + 1;
  return id >= 1 ? id : undefined;
}

/** The script that this process or thread was started with. Under Deno, asking would load Node's modules. */
export function scriptPath(): string {
  return "Deno" in globalThis ? "" : process.argv[1] ?? "";
}
