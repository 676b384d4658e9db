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

/** Of `assignments`, those that `others` has no line for. Each of `others` stands for one. */
export function notAmong(assignments: Assignment[], others: Assignment[]): Assignment[] {
  const counts = new Map<string, number>();
  for (const other of others) counts.set(spellingOf(other), (counts.get(spellingOf(other)) ?? 0) + 1);
  return assignments.filter((assignment) => {
    const count = counts.get(spellingOf(assignment)) ?? 0;
    counts.set(spellingOf(assignment), count - 1);
    return count <= 0;
  });
}

/**
 * Finds a place in `written` for each hidden line that it lacks. A line takes the place of its stand-in. If the writer
 * gave the name a new value, the line goes before that, so that the new value wins. Any other goes before the line that
 * it was above, since that may refer to it.
 */
export function editsFor(written: string, real: string, hidden: Assignment[], shown: Set<string>): Edit[] {
  const hiddenLines = new Set(hidden.map(({ line }) => line));
  const all = [...assignmentsIn(real)];
  const visible = new Set(all.filter(({ line }) => !hiddenLines.has(line)).map(meaningOf));
  const present = [...assignmentsIn(written)];
  const missingLines = new Set(notAmong(hidden, present).map(({ line }) => line));
  const others = notAmong(present, hidden);
  const standIns = others.filter((each) => shown.has(meaningOf(each)) && !visible.has(meaningOf(each)));
  const changed = others.filter((each) => !shown.has(meaningOf(each)));

  const edits: Edit[] = [];
  let below = written.length;
  for (const assignment of all.reverse()) {
    const hasName = ({ name }: Assignment): boolean => name === assignment.name;
    if (!missingLines.has(assignment.line)) {
      below = present.find(hasName)?.start ?? below;
      continue;
    }
    const at = standIns.findLastIndex(hasName);
    const [standIn] = at < 0 ? [] : standIns.splice(at, 1);
    const start = standIn?.start ?? Math.min(below, changed.find(hasName)?.start ?? below);
    edits.push({ start, end: standIn?.end ?? start, lines: real.slice(assignment.start, assignment.end) });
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
