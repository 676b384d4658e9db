// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { sharedState } from "../base/shared_state.ts";
import type { Host } from "../host/host.ts";
import { isAlive, type Run } from "./run.ts";
import { RunFolder } from "./run_folder.ts";

/**
 * For a runner that gives no worker ids: takes the lowest one that no running file has, until this process or thread
 * ends. A killed file's claim is never removed, only passed over, so two files cannot both take its place.
 */
export function takeWorkerId(host: Host, run: Run): number | undefined {
  const folder = new RunFolder(host, run), held = sharedState<{ id?: number }>("worker", () => ({}));
  const runner = host.isThread ? host.pid : process.ppid;
  for (let id = 1, turn = 0; !held.id;) {
    const name = `worker-${runner}-${id}-${turn}`, isTaken = folder.claim(name, `${host.pid}`);
    if (isTaken === undefined) return undefined;
    if (isTaken) {
      held.id = id;
      host.onExit(() => folder.release(name));
      break;
    }
    const holder = folder.read(name);
    // It has just been released.
    if (holder === undefined) continue;
    if (holder && !isAlive(host, Number(holder))) turn++;
    else [id, turn] = [id + 1, 0];
  }
  return held.id;
}
