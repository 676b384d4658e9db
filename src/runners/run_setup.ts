import { sharedState } from "../base/shared_state.ts";
import { writtenBySetup } from "../host/autoload.ts";
import { type Changes, type Host, undoJournal, write } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { type FreshPlan, loadOnce } from "../once/load_once.ts";
import { remembered } from "../once/memory.ts";
import { busyMark, type Note, NOTE_VARIABLE, withNote } from "../once/note.ts";
import { leadsToSameConfig, reuse } from "../once/reuse.ts";
import type { Plan, Situation } from "../once/situation.ts";
import { streamGate } from "../once/streams.ts";
import { createLeakGuard } from "../watch/leak_guard.ts";
import { sparedIn } from "./list.ts";
import { announce, stop } from "./messages.ts";
import type { Place } from "./runner.ts";

function attach(host: Host, place: Place, note: Note): void {
  const { leaks } = note.rules;
  place.attach?.({ host, note, guard: leaks === "ignore" ? undefined : createLeakGuard(host, leaks) });
}

function apply(host: Host, place: Place, changes: Changes): void {
  // The note is the last of the changes, so the mark stands until all of them are made.
  if (place.sharesEnvironment && host.env.get(NOTE_VARIABLE) !== changes.get(NOTE_VARIABLE)) {
    host.env.set(NOTE_VARIABLE, busyMark(host));
  }
  write(host, changes);
  if (host.autoloaded) changes.forEach((_, name) => writtenBySetup().add(name));
}

/** Takes what an earlier setup worked out where that still holds, and otherwise loads. */
function planSetup(host: Host, place: Place, from: string | undefined): Plan | FreshPlan {
  const situation: Situation = {
    ...place,
    workerId: place.workerId ?? 1,
    spared: sparedIn(host.env),
    beforeStream: streamGate(host, place.workerId !== undefined, () => place.isFirst?.("stream") ?? true),
  };
  const make = (): Plan =>
    withNote(host, (note) => reuse(host, from, situation, note) ?? loadOnce(host, { from }, situation, note));
  return place.memory && from ? remembered(host, place.memory, from, make) : make();
}

function setUp(host: Host, place: Place, from: string | undefined): Note {
  // In a worker that serves many files, each one starts from the worker's own environment.
  const undo = place.sandbox && undoJournal(place.sandbox.worker);
  if (undo) write(host, undo);
  undo?.clear();

  const plan = planSetup(host, place, from), { changes, note } = plan;
  if (changes.has("TZ") && changes.get("TZ") !== host.env.get("TZ")) place.beforeTimeZoneChange?.();
  attach(host, place, note);
  if (undo) { for (const [name] of [...changes, ...note.variables]) undo.set(name, host.env.get(name)); }
  apply(host, place, changes);
  if ("newWarnings" in plan) announce(host, place, plan);
  return note;
}

/** The one way by which every runner's setup applies the config. `from` is where to search with no test file. */
export function runSetup(host: Host, place: Place, from?: string): void {
  const { testFile } = place;
  const last = sharedState<{ testFile?: string; note?: Note }>("setup", () => ({}));
  const earlier = testFile === undefined || place.sandbox?.keepsGlobals ? undefined : last.note;
  // The same file again means that the setup is wired in twice, as a preload and as an import.
  if (place.keepsEnvironment || (earlier && last.testFile === testFile)) return;
  last.testFile = testFile;
  if (testFile) from = pathsFor(host.platform).dirname(testFile);
  try {
    // The runner has only now told its test file, and that has the config which is applied already.
    if (earlier?.rules.configPath && leadsToSameConfig(host, from!, earlier)) attach(host, place, earlier);
    else last.note = setUp(host, place, from);
  } catch (error) {
    stop(host, place, error);
  }
}
