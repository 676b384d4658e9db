import { tagOf } from "../base/checksum.ts";
import { type Host, printWarning } from "../host/host.ts";
import { checkGuards } from "../load/guards.ts";
import { guardedByNote } from "../once/guard_again.ts";
import type { Note } from "../once/note.ts";
import { makeTempDirs } from "../once/temp_dirs.ts";
import { isFirstInRun } from "../once/warn_once.ts";
import { undoReloads } from "../watch/file_check.ts";
import { LeakGuard } from "../watch/leak_guard.ts";
import { lateWarnings } from "../watch/read_at_start.ts";
import { sparedIn } from "./list.ts";
import { stop } from "./messages.ts";
import type { Place, Session } from "./runner.ts";

const LOSSES = {
  guard: 'the leak guard needs, so leaks go unseen. Use a supported version, or remove "leaks".',
  checkFile: "testenv needs to look at the environment once a test file has loaded, so what its modules change " +
    "goes unseen. Use a supported version.",
};

export function warnerFor(host: Host, place: Place, { run }: Note): Session["warn"] {
  return (message) => {
    if (place.isFirst?.(tagOf(message)) ?? isFirstInRun(host, run, message)) printWarning(host, message);
  };
}

function holdFolders(host: Host, { run, workerId, rules }: Note): Session["folders"] {
  const make = (): (() => void) | undefined => makeTempDirs(host, run, workerId, rules.tempDirs);
  let letGo = make();
  if (!letGo) return undefined;
  const release = (): void => void (letGo?.(), letGo = undefined);
  host.onExit(release);
  return { hold: () => void (letGo ??= make()), release };
}

/** `late` are the variables that were set too late for this process. */
export function openSession(host: Host, place: Place, note: Note, late: string[]): Session {
  const { rules } = note, warn = warnerFor(host, place, note);
  const guard = rules.leaks === "ignore" ? undefined : new LeakGuard(host, rules, warn);

  function checkFile(testFile = place.testFile, own: readonly string[] = []): void {
    const wayOut = `Put \`testenv --\` before the command${host.isThread ? ", or run the tests in processes" : ""}.`;
    lateWarnings(host, late.splice(0), wayOut).forEach(warn);
    const leftAlone = (): string[] => [...sparedIn(host.env)("inherit"), ...place.option?.values.keys() ?? [], ...own];
    undoReloads(host, note, testFile, leftAlone).forEach(warn);
    guard?.mark();
    if (rules.guards.length === 0) return;
    try {
      checkGuards(
        rules.guards,
        guardedByNote(host, note, new Map(own.map((name) => [name, undefined])), sparedIn(host.env)),
      );
    } catch (error) {
      stop(host, place, error);
    }
  }

  return {
    host,
    note,
    guard,
    checkFile: rules.unsets.length + rules.guards.length + late.length > 0 ? checkFile : undefined,
    folders: holdFolders(host, note),
    warn,
    warnOfLoss: (what, runner) => warn(`This version of ${runner} lacks what ${LOSSES[what]}`),
  };
}
