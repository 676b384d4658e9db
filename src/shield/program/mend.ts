// Code that has read a view may write it back, changed or not. Git ignores env files, so a lost line is lost for good.
// deno-lint-ignore-file no-node-globals -- this code also runs from its text, which can import nothing
import type { LineRange, Served } from "../types.ts";
import { losslessEncoding } from "./bytes.ts";
import { type Assignment, assignmentsIn, assignmentsWithin, rangesOf } from "./lines.ts";

/** One replacement in the text that is being written. */
interface Edit {
  readonly start: number;
  readonly end: number;
  readonly lines: string;
}

export function spellingOf({ name, written }: Assignment): string {
  return `${name}=${written}`;
}

export function meaningOf({ name, value }: Assignment): string {
  return `${name}=${value}`;
}

export function byName(assignments: Assignment[]): Map<string, Assignment[]> {
  const groups = new Map<string, Assignment[]>();
  for (const assignment of assignments) {
    if (!groups.has(assignment.name)) groups.set(assignment.name, []);
    groups.get(assignment.name)!.push(assignment);
  }
  return groups;
}

/** The names that have a hidden line which `present` lacks. */
export function incompleteNames(hidden: Assignment[], present: Assignment[]): Set<string> {
  const counts = new Map<string, number>();
  for (const each of present) counts.set(spellingOf(each), (counts.get(spellingOf(each)) ?? 0) + 1);
  const names = new Set<string>();
  for (const each of hidden) {
    const count = counts.get(spellingOf(each)) ?? 0;
    if (count === 0) names.add(each.name);
    else counts.set(spellingOf(each), count - 1);
  }
  return names;
}

/**
 * Finds a place in `written` for the real lines of each name that lacks a hidden one. `shown` is what readers have seen.
 * A line takes the place of its stand-in. If the writer gave the name a new value, the line goes before that, so that the
 * new value wins. Any other goes before the line that it was above, since that may refer to it.
 */
export function editsFor(written: string, real: string, hidden: Assignment[], shown: Set<string>): Edit[] {
  const present = [...assignmentsIn(written)];
  const incomplete = incompleteNames(hidden, present);
  const hiddenSpellings = new Set(hidden.map(spellingOf));
  const isStandIn = (each: Assignment): boolean => shown.has(meaningOf(each)) || hiddenSpellings.has(spellingOf(each));
  const all = byName(present);
  const standIns = byName(present.filter(isStandIn));
  const changed = byName(present.filter((each) => !isStandIn(each)));

  const edits: Edit[] = [];
  /** By name, where the line that has just been placed starts. The lines are placed from the last to the first. */
  const placed = new Map<string, number>();
  let below = written.length;
  for (const { name, start: from, end: to } of [...assignmentsIn(real)].reverse()) {
    if (!incomplete.has(name)) {
      below = all.get(name)?.[0].start ?? below;
      continue;
    }
    const standIn = standIns.get(name)?.pop();
    const latest = Math.min(below, placed.get(name) ?? below, changed.get(name)?.[0].start ?? below);
    const start = standIn?.start ?? latest;
    edits.push({ start, end: standIn?.end ?? start, lines: real.slice(from, to) });
    placed.set(name, start);
    below = start;
  }
  return edits.reverse().sort((a, b) => a.start - b.start || a.end - b.end);
}

export function withEdits(text: string, edits: Edit[]): string {
  const lineEnd = /\r\n|\n|\r/.exec(text)?.[0] ?? "\n";
  const ended = (lines: string): string => /^\ufeff?$|[\r\n]$/.test(lines) ? lines : lines + lineEnd;
  let result = "";
  let copied = 0;
  for (const { start, end, lines } of edits) {
    result += ended(text.slice(copied, start)) + ended(lines);
    copied = end;
  }
  return result + text.slice(copied);
}

/** Gives what is about to be written with the hidden lines back in it, and where those are. */
export function withHiddenLines(
  bytes: Buffer,
  { realBytes, file, views }: Served,
): { bytes: Buffer; ranges: LineRange[] } {
  const encodings = [losslessEncoding(bytes), losslessEncoding(realBytes)];
  // Where either is not UTF-8, only this keeps the bytes of both.
  const isBytewise = encodings.includes("latin1") && !encodings.includes("utf16le");
  const [encoding, realEncoding] = isBytewise ? ["latin1", "latin1"] as const : encodings;
  const written = bytes.toString(encoding);
  const real = realBytes.toString(realEncoding);

  const hidden = [...assignmentsWithin(real, file.ranges)];
  const shown = new Set(views.flatMap((view) => Array.from(assignmentsIn(view.toString(realEncoding)), meaningOf)));
  const mended = withEdits(written, editsFor(written, real, hidden, shown));
  const spellings = new Set(hidden.map(spellingOf));
  return { bytes: Buffer.from(mended, encoding), ranges: rangesOf(mended, (each) => spellings.has(spellingOf(each))) };
}
