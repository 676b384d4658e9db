import { tagOf } from "../base/checksum.ts";
import { sharedState } from "../base/shared_state.ts";
import { type Host, printWarning } from "../host/host.ts";
import { IS_DENO } from "../host/runtime.ts";
import type { Memory, RunnerContext } from "./context.ts";
import type { Run } from "./run.ts";
import { RunFolder } from "./run_folder.ts";

const SHOWN_VARIABLE = "TESTENV_SHOWN";

function markInEnvironment({ env }: Host, tag: string): boolean {
  const shown = env.get(SHOWN_VARIABLE) ?? "";
  if (shown.includes(tag)) return false;
  env.set(SHOWN_VARIABLE, `${shown} ${tag}`);
  return true;
}

function markInMemory(memory: Memory, tag: string): boolean {
  if (memory.get(`shown ${tag}`)) return false;
  memory.set(`shown ${tag}`, "1");
  return true;
}

function markInFolder(host: Host, run: Run, tag: string): boolean {
  const folder = new RunFolder(host, run);
  if (folder.claim(`shown-${tag}`) === "taken") return false;
  // Nobody is left to remove this run's marks, so it removes those of the runs before it.
  if (!run.mainCleansUp) folder.sweep();
  return true;
}

/** Marks a message as shown, in the cheapest place that the whole run sees. It tells whether the mark is new. */
export function markAsShown(host: Host, { run, memory, isWorker }: Partial<RunnerContext>, tag: string): boolean {
  const shownHere = sharedState("shown", () => new Set<string>());
  if (shownHere.has(tag)) return false;
  shownHere.add(tag);
  // Deno's files share an environment, and seldom may write.
  if (IS_DENO && host.env.allows(SHOWN_VARIABLE)) return markInEnvironment(host, tag);
  if (memory && !isWorker) return markInMemory(memory, tag);
  return run ? markInFolder(host, run, tag) : true;
}

/** Prints a warning, unless a process or thread of the run has printed it. In doubt, it prints. */
export function warnOnce(host: Host, context: Partial<RunnerContext>, message: string): void {
  if (markAsShown(host, context, tagOf(message))) printWarning(host, message);
}
