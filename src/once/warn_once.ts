import { tagOf } from "../base/checksum.ts";
import { sharedState } from "../base/shared_state.ts";
import { type Host, printWarning } from "../host/host.ts";
import type { Run } from "./run.ts";
import { RunFolder } from "./run_folder.ts";

const SHOWN_VARIABLE = "TESTENV_SHOWN";

/** Whether no process or thread of the run has met `event` before. In doubt, it says yes. */
export function isFirstInRun(host: Host, run: Run | undefined, event: string): boolean {
  const tag = tagOf(event), here = sharedState("shown", () => new Set<string>());
  if (here.size === here.add(tag).size) return false;
  // Deno's files share an environment, and seldom may write.
  if ("Deno" in globalThis && host.env.allows(SHOWN_VARIABLE)) {
    const shown = host.env.get(SHOWN_VARIABLE) ?? "";
    if (!shown.includes(tag)) host.env.set(SHOWN_VARIABLE, `${shown} ${tag}`);
    return !shown.includes(tag);
  }
  if (!run) return true;
  const folder = new RunFolder(host, run);
  if (folder.claim(`shown-${tag}`) === false) return false;
  // Nobody is left to remove this run's marks, so it removes those of the runs before it.
  if (!run.isAttended) folder.sweep();
  return true;
}

export function warnOnce(host: Host, run: Run | undefined, message: string): void {
  if (isFirstInRun(host, run, message)) printWarning(host, message);
}
