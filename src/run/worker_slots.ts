// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { sharedState } from "../base/shared_state.ts";
import { printable } from "../base/text.ts";
import type { Host } from "../host/host.ts";
import type { RunnerContext } from "./context.ts";
import { isAlive } from "./processes.ts";
import type { Run } from "./run.ts";
import { RunFolder } from "./run_folder.ts";

/** Claims one id until this process or thread ends, unless a living process has it. */
export function claimId(host: Host, folder: RunFolder, id: number): "claimed" | "taken" | "no folder" {
  const runner = host.isThread ? host.pid : process.ppid;
  // A killed worker's claim is never removed, only passed over, so two workers cannot both take its place.
  let generation = 0;
  while (true) {
    const name = `worker-${runner}-${id}-${generation}`;
    const result = folder.claim(name, String(host.pid));
    if (result === "claimed") host.onExit(() => folder.release(name));
    if (result !== "taken") return result;

    const holder = folder.read(name);
    const wasJustReleased = holder === undefined;
    if (wasJustReleased) continue;
    // The file is empty while its holder is writing it.
    if (holder === "" || isAlive(host, Number(holder))) return "taken";
    // The holder may have let go and ended since its claim was read, and then that name is free again.
    const wasKilled = folder.read(name) === holder;
    if (wasKilled) generation++;
  }
}

function claimLowestId(host: Host, run: Run): number | undefined {
  const folder = new RunFolder(host, run);
  for (let id = 1;; id++) {
    const result = claimId(host, folder, id);
    if (result === "claimed") return id;
    if (result === "no folder") return undefined;
  }
}

/** For a runner that gives no worker ids: takes the lowest one that no running file has. */
export function takeFreeWorkerId(host: Host, run: Run): Pick<RunnerContext, "workerId" | "isWorker" | "whyIdIsShared"> {
  const workerId = sharedState("worker id", () => claimLowestId(host, run));
  if (workerId) return { workerId, isWorker: true };
  const whyIdIsShared = `this runner gives its workers no numbers, and ${printable(run.temp)} cannot be written to. ` +
    "Set TMPDIR to a folder that can.";
  return { workerId: 1, isWorker: true, whyIdIsShared };
}
