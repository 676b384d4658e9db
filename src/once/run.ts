// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { tagOf } from "../base/checksum.ts";
import { sharedState } from "../base/shared_state.ts";
import { type Host, peek } from "../host/host.ts";

/** One run of a runner, with all its processes and threads. */
export interface Run {
  /** The process that lasts as long as the run. */
  readonly pid: number;
  /** Tells the run from any other. It is empty where only the run's folder can tell. */
  readonly token: string;
  /** Testenv has code in that process, which removes the run's folder at the end. */
  readonly isAttended: boolean;
  /** The system's temporary folder, as it was before any config. */
  readonly temp: string;
  /** The run's folder in `temp`, where a process that cannot work it out may need it. */
  readonly name?: string;
  /** `testenv --` wants to be told that a setup ran, by the file `SIGN` in the run's folder. */
  readonly wantsSign?: boolean;
  /** The config whose secrets `testenv --redact` masks. It is empty until the command has loaded. */
  readonly redactedConfig?: string;
  /** `testenv audit` wants to be told what is read. */
  readonly isAudit?: boolean;
}

export const SIGN = "setup";
export const RUN_ID = "TESTENV_RUN_ID";

function tempFolder({ env, platform }: Host): string {
  const names = platform === "win32" ? ["TEMP", "TMP"] : ["TMPDIR", "TMP", "TEMP"];
  return names.map((name) => peek(env, name)).find(Boolean) ?? (platform === "win32" ? "C:\\Windows\\Temp" : "/tmp");
}

/** The state and the start time that Linux gives for a process. */
function statusOf(host: Host, pid: number): { isZombie: boolean; started: string } | undefined {
  const stat = host.proc(`${pid}/stat`), fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields && { isZombie: fields[0] === "Z", started: fields[19] };
}

export function isAlive(host: Host, pid: number): boolean {
  const status = statusOf(host, pid);
  if (status) return !status.isZombie;
  try {
    // Deno would prompt.
    return ("Deno" in globalThis && Deno.permissions.querySync({ name: "run" }).state !== "granted") ||
      process.kill(pid, 0);
  } catch (error) {
    return (error as { code?: string }).code !== "ESRCH";
  }
}

/** Where process ids mean the same. Containers that share a temporary folder differ in it. */
export function machineOf(host: Host): string {
  return `${host.proc("sys/kernel/random/boot_id")} ${statusOf(host, 1)?.started}`;
}

export const randomToken = (): string => `${Math.random()} ${Date.now()}`;

/** A run that this process starts, and that its workers learn of through the note. */
export function ownRun(host: Host, isAttended: boolean, token: string = randomToken()): Run {
  const run = { pid: host.pid, token: tagOf(token), isAttended, temp: tempFolder(host) };
  ownTokens().add(run.token);
  return run;
}

/** The runs that this very thread started, and that it has not yet arranged to clean up after. */
export const ownTokens = (): Set<string> => sharedState("own runs", () => new Set());

/** The run of a process that can tell its workers nothing. Each of them works out the same. */
export function runOf(host: Host, pid: number): Run {
  const started = statusOf(host, pid)?.started;
  const token = started ? tagOf(`${machineOf(host)} ${pid} ${started}`) : "";
  return { pid, token, isAttended: false, temp: tempFolder(host) };
}
