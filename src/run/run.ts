import { tagOf } from "../base/checksum.ts";
import { TestEnvError } from "../base/error.ts";
import { sharedState } from "../base/shared_state.ts";
import { type Host, peek } from "../host/host.ts";
import { machineOf, statusOf } from "./processes.ts";

/** One run of a runner, with all its processes and threads. */
export interface Run {
  /** The process that lasts as long as the run. */
  readonly pid: number;
  /** Tells the run from any other. There is none where only the run's folder can tell. */
  readonly token?: string;
  /** Testenv has code in that process, which removes the run's folder at the end. */
  readonly mainCleansUp: boolean;
  /** The system's temporary folder, as it was before any config. */
  readonly temp: string;
  /** The name of the run's folder in `temp`, once it has been worked out for the run's other processes. */
  readonly folderName?: string;
  /** `testenv --` wants to be told that a setup ran, by the file `SETUP_RAN` in the run's folder. */
  readonly wantsToKnowOfSetup?: boolean;
  /** `testenv --redact` is masking the output. It knows the secrets of this config only, if it has one. */
  readonly redaction?: { readonly configPath?: string; readonly packageFolder: string };
  /** `testenv --worker` has chosen the id, so what the command starts is no further worker. */
  readonly isForOneWorker?: boolean;
  /** `testenv audit` wants to be told what is read. */
  readonly isAudit?: boolean;
}

export const SETUP_RAN = "setup";

/** Tells the processes that a run starts which run they are in. */
export const RUN_VARIABLE = "TESTENV_RUN";

export function randomTag(): string {
  return tagOf(`${Math.random()} ${Date.now()}`);
}

function tempFolder({ env, platform }: Host): string {
  const isWindows = platform === "win32";
  const names = isWindows ? ["TEMP", "TMP"] : ["TMPDIR", "TMP", "TEMP"];
  const named = names.map((name) => peek(env, name)).find(Boolean);
  return named ?? (isWindows ? "C:\\Windows\\Temp" : "/tmp");
}

/** The runs that this very thread started, until it has arranged to clean up after them. */
export function runsToCleanUp(): Set<string | undefined> {
  return sharedState("own runs", () => new Set());
}

/** A run that starts in this process, and ends with it. */
export function startRun(host: Host): Run {
  const run = { pid: host.pid, token: randomTag(), mainCleansUp: true, temp: tempFolder(host) };
  runsToCleanUp().add(run.token);
  return run;
}

/** The run of a process in which testenv has no code. Each of its workers works out the same. */
export function runOfProcess(host: Host, pid: number): Run {
  const startTime = statusOf(host, pid)?.startTime;
  const token = startTime && tagOf(`${machineOf(host)} ${pid} ${startTime}`);
  return { pid, token, mainCleansUp: false, temp: tempFolder(host) };
}

/** The error for one of testenv's own variables that it cannot make sense of. */
export function unreadableVariable(name: string): TestEnvError {
  return new TestEnvError(
    `Cannot read ${name}, in which testenv records what it has done: it is damaged, or another version of testenv ` +
      "wrote it. Use one version for the command and the setup, or unset the variable.",
  );
}

export function parseRun(text: string): Run {
  try {
    const run = JSON.parse(text);
    if (Number.isInteger(run.pid) && typeof run.temp === "string") return run;
  } catch {
    // It gets the same error as JSON of another shape.
  }
  throw unreadableVariable(RUN_VARIABLE);
}

/** The run that an earlier setup, or `testenv --`, has told this environment of. */
export function inheritedRun(host: Host): Run | undefined {
  const text = host.env.get(RUN_VARIABLE);
  return text ? parseRun(text) : undefined;
}
