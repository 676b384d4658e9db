import type { Host } from "../host/host.ts";
import type { Note } from "./note.ts";
import { leadsToSameConfig } from "./reuse.ts";
import type { Plan } from "./situation.ts";
import { STREAM_READ_VARIABLE } from "./streams.ts";

/** Text that outlives a test file and stays in the process, so it may hold values. */
export interface Memory {
  get(): string | undefined;
  set(text: string): void;
}

type Remembered = [environment: string, folder: string, note: Note, changes: [string, string | null][]];

const MOST_PLANS = 8;

/**
 * For a worker whose files each start from the same environment. Gives an earlier file's plan if that serves a file in
 * `folder` too, and otherwise remembers what `make` gives.
 */
export function remembered<T extends Plan>(host: Host, memory: Memory, folder: string, make: () => T): T | Plan {
  const plans: Remembered[] = JSON.parse(memory.get() ?? "[]"), environment = JSON.stringify(host.env.snapshot());
  for (const [before, known, note, changes] of plans) {
    if (before !== environment || (known !== folder && !leadsToSameConfig(host, folder, note))) continue;
    if (!note.grounds!.files.every(([path, stamp]) => host.stamp(path) === stamp)) continue;
    return { note, changes: new Map(changes.map(([name, value]) => [name, value ?? undefined])) };
  }
  const plan = make();
  if (plan.note.grounds && !plan.changes.has(STREAM_READ_VARIABLE)) {
    memory.set(
      JSON.stringify([[environment, folder, plan.note, [...plan.changes]], ...plans.slice(0, MOST_PLANS - 1)]),
    );
  }
  return plan;
}
