import { sharedState } from "../base/shared_state.ts";
import { printable } from "../base/text.ts";
import { writtenBySetup } from "../host/autoload.ts";
import { makeBunSpawnFollow } from "../host/bun_spawn.ts";
import { type Autoloaded, type Changes, type Environment, type Host, undoJournal, write } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { type FreshPlan, loadOnce } from "../once/load_once.ts";
import { remembered } from "../once/memory.ts";
import { busyMark, type Note, NOTE_VARIABLE, withNote } from "../once/note.ts";
import { leadsToSameConfig, reuse } from "../once/reuse.ts";
import { ownRun, SIGN } from "../once/run.ts";
import { attend, RunFolder } from "../once/run_folder.ts";
import type { Plan, Situation } from "../once/situation.ts";
import { streamGate } from "../once/streams.ts";
import { takeWorkerId } from "../once/worker_slots.ts";
import { startAudit } from "../watch/audit/start.ts";
import { lateAmong, requireThrowawayHome, trackLate } from "../watch/read_at_start.ts";
import { RUNNERS, sparedIn } from "./list.ts";
import { announce, noWorkerIds, stop, warnOfUnredacted } from "./messages.ts";
import type { Place, Session } from "./runner.ts";
import { openSession, warnerFor } from "./session.ts";

function apply(host: Host, place: Place, changes: Changes): void {
  // The note is the last of the changes, so the mark stands until all of them are made.
  if (place.sharesEnvironment && host.env.get(NOTE_VARIABLE) !== changes.get(NOTE_VARIABLE)) {
    host.env.set(NOTE_VARIABLE, busyMark(host));
  }
  write(host, changes);
  if (!("Bun" in globalThis)) return;
  changes.forEach((_, name) => writtenBySetup().add(name));
  makeBunSpawnFollow();
}

/** The host as a load sees it: with what the runner has loaded, and what its own option is going to set. */
function seenFrom(host: Host, { autoloaded: find, option }: Place): Host {
  let found: Map<string, Autoloaded> | undefined;
  if (find) host = { ...host, autoloaded: () => found ??= find() };
  if (!option?.values.size) return host;
  const { env } = host, { values } = option;
  const snapshot: Environment["snapshot"] = () => ({ ...env.snapshot(), ...Object.fromEntries(values) });
  return {
    ...host,
    env: { ...env, get: (name) => values.get(name) ?? env.get(name), names: () => Object.keys(snapshot()), snapshot },
  };
}

/** Takes what an earlier setup worked out where that still holds, and otherwise loads. */
function planSetup(realHost: Host, place: Place, from: string | undefined): Plan | FreshPlan {
  const host = seenFrom(realHost, place), spared = sparedIn(host.env);
  const beforeStream = streamGate(host, place.workerId !== undefined, () => place.isFirst?.("stream") ?? true);

  function plan(note: Note | undefined): Plan {
    const run = note?.run ?? place.run?.() ?? ownRun(host, true);
    const slot = place.workerId === "free" ? takeWorkerId(host, run) : undefined;
    const situation: Situation = {
      ...place,
      run,
      workerId: place.workerId === "free" ? slot ?? 1 : place.workerId ?? 1,
      spared: (from) => from === "inherit" ? [...spared(from), ...place.option?.values.keys() ?? []] : spared(from),
      beforeStream,
    };
    const made = reuse(host, from, situation, note) ?? loadOnce(host, { from }, situation, note);
    if (place.workerId === "free" && !slot && made.note.rules.usesWorkerId) {
      const cause = `This runner gives no worker ids, and ${printable(run.temp)} cannot be written to`;
      warnerFor(host, place, made.note)(noWorkerIds(cause, "Set TMPDIR to a folder that can."));
    }
    return made;
  }
  return place.memory && from ? remembered(host, place.memory, from, () => withNote(host, plan)) : withNote(host, plan);
}

function attach(host: Host, place: Place, note: Note, late: string[]): Session {
  const session = openSession(host, place, note, late);
  place.attach?.(session);
  return session;
}

function setUp(host: Host, place: Place, from: string | undefined): Note {
  // In a worker that serves many files, each one starts from the worker's own environment.
  const undo = place.sandbox && undoJournal(place.sandbox.worker);
  if (undo) write(host, undo);
  undo?.clear();

  const plan = planSetup(host, place, from), { note } = plan, changes = new Map(plan.changes);
  // The runner's own option wins where the tests are.
  if (place.testFile) place.option?.values.forEach((_, name) => changes.delete(name));
  const head = changes.get(NOTE_VARIABLE), late = trackLate(host, changes, note.rules);
  changes.delete(NOTE_VARIABLE);
  changes.set(NOTE_VARIABLE, head);

  if (lateAmong(host, changes).includes("HOME")) requireThrowawayHome(host, note);
  attend(host, note.run);
  const { guard, warn } = attach(host, place, note, late);
  if (undo) { for (const [name] of [...changes, ...note.variables]) undo.set(name, host.env.get(name)); }
  if ("loaded" in plan && note.run.redactedConfig !== undefined) warnOfUnredacted(host, plan, warn);
  apply(host, place, changes);
  guard?.mark();
  if (note.run.wantsSign) new RunFolder(host, note.run).claim(SIGN);
  if ("loaded" in plan) announce(host, plan, warn);
  if (note.run.isAudit) {
    const setByRunner = [...place.overwrites ?? [], ...place.option?.values.keys() ?? []]
      .filter((name) => name !== "NODE_ENV" && !note.grounds?.reads.some(([read]) => read === name));
    const where = {
      setByRunner,
      runnerPackages: RUNNERS.flatMap(({ packages }) => packages),
      isMain: !place.sandbox && place.searchesAgain === true,
    };
    startAudit(
      seenFrom(host, { autoloaded: place.autoloaded }),
      note,
      "loaded" in plan ? plan.loaded : undefined,
      where,
    );
  }
  return note;
}

/** The one way by which every runner's setup applies the config. `from` is where to search with no test file. */
export function runSetup(host: Host, place: Place, from?: string): Note | undefined {
  const { testFile } = place;
  const last = sharedState<{ testFile?: string; note?: Note }>("setup", () => ({}));
  const earlier = testFile === undefined || place.sandbox?.keepsGlobals ? undefined : last.note;
  // The same file again means that the setup is wired in twice, as a preload and as an import.
  if (place.keepsEnvironment || (earlier && last.testFile === testFile)) return earlier;
  last.testFile = testFile;
  if (testFile) from = pathsFor(host.platform).dirname(testFile);
  try {
    // The runner has only now told its test file, and that has the config which is applied already.
    if (earlier?.rules.configPath && !place.autoloaded && leadsToSameConfig(host, from!, earlier)) {
      attach(host, place, earlier, trackLate(host, new Map(), earlier.rules)).guard?.mark();
    } else last.note = setUp(host, place, from);
    return last.note;
  } catch (error) {
    stop(host, place, error);
  }
}
