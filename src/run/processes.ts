// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import type { Host } from "../host/host.ts";
import { IS_DENO } from "../host/runtime.ts";

interface ProcessStatus {
  readonly isZombie: boolean;
  readonly parentPid: number;
  readonly startTime: string;
}

/** What Linux tells of a process. */
export function statusOf(host: Host, pid: number): ProcessStatus | undefined {
  const stat = host.proc(`${pid}/stat`);
  if (!stat) return undefined;
  // The fields that follow the program's name, which is in brackets and can hold anything.
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return { isZombie: fields[0] === "Z", parentPid: Number(fields[1]), startTime: fields[19] };
}

/** In doubt, it says yes. */
export function isAlive(host: Host, pid: number): boolean {
  const status = statusOf(host, pid);
  if (status) return !status.isZombie;
  const wouldPrompt = IS_DENO && Deno.permissions.querySync({ name: "run" }).state !== "granted";
  if (wouldPrompt) return true;
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return (error as { code?: string }).code !== "ESRCH";
  }
}

/** What `machineOf` gives where /proc may not be read. */
export const UNKNOWN_MACHINE = "undefined undefined";

/** Stands for the system on which process ids mean the same. Containers that share a temporary folder differ in it. */
export function machineOf(host: Host): string {
  return `${host.proc("sys/kernel/random/boot_id")} ${statusOf(host, 1)?.startTime}`;
}
