// Reads an env file as dotenv and its like do. Unlike testenv's own reader, it takes any text without complaint.
import type { LineRange } from "../types.ts";

export interface Assignment {
  readonly name: string;
  /** The value's text, with its quotes and without its comment. */
  readonly written: string;
  /** What dotenv makes of that. */
  readonly value: string;
  readonly line: number;
  /** Where its first line starts, and where the line after its last one does. */
  readonly start: number;
  readonly end: number;
}

export function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Finds the quote that ends a value, or gives -1. An escaped quote ends it only if no later one does. */
export function closingQuote(text: string, open: number): number {
  const mark = text[open];
  let close = -1;
  if (mark !== '"' && mark !== "'" && mark !== "`") return close;
  for (let at = text.indexOf(mark, open + 1); at >= 0; at = text.indexOf(mark, at + 1)) {
    if (matchAt(/[^\S\r\n]*(?:[#\r\n]|$)/y, text, at + 1)) close = at;
    if (text[at - 1] !== "\\") break;
  }
  return close;
}

export function unquoted(written: string): string {
  const inside = written.slice(1, -1).replace(/\r\n?/g, "\n");
  return written[0] === '"' ? inside.replaceAll("\\n", "\n").replaceAll("\\r", "\r") : inside;
}

export function* assignmentsIn(text: string): Generator<Assignment> {
  const head = /[^\S\r\n]*(?:export[^\S\r\n]+)?["']?([^\s=#:"'`]+)["']?(?:[^\S\r\n]*=|:(?=[ \t]))[^\S\r\n]*/y;
  const restOfLine = /([^\r\n]*)(?:\r\r?\n|\r|\n|$)/y;
  // A byte-order mark belongs to no line.
  let start = /^(?:\ufeff|\xef\xbb\xbf)?/.exec(text)![0].length;
  for (let line = 1; start < text.length; line++) {
    const found = matchAt(head, text, start);
    const open = start + (found?.[0].length ?? 0);
    const close = found ? closingQuote(text, open) : -1;
    const [, rest] = matchAt(restOfLine, text, close < 0 ? open : close)!;
    const end = restOfLine.lastIndex;
    if (close >= 0) {
      const written = text.slice(open, close + 1);
      yield { name: found![1], written, value: unquoted(written), line, start, end };
      line += written.split(/\r\r?\n|\r|\n/).length - 1;
    } else if (found) {
      const written = rest.split(/\s#/, 1)[0].trimEnd();
      yield { name: found[1], written, value: rest.split("#", 1)[0].trimEnd(), line, start, end };
    }
    start = end;
  }
}

/** The assignments that start within `ranges`, which are in order. */
export function* assignmentsWithin(text: string, ranges: readonly LineRange[]): Generator<Assignment> {
  let next = 0;
  for (const assignment of assignmentsIn(text)) {
    while (next < ranges.length && ranges[next][1] < assignment.line) next++;
    if (next === ranges.length) return;
    if (ranges[next][0] <= assignment.line) yield assignment;
  }
}

/** The lines of the assignments that `isChosen` picks, as few ranges. */
export function rangesOf(text: string, isChosen: (assignment: Assignment) => boolean): LineRange[] {
  const ranges: [number, number][] = [];
  let isInRange = false;
  for (const assignment of assignmentsIn(text)) {
    const wasInRange = isInRange;
    isInRange = isChosen(assignment);
    if (isInRange && wasInRange) ranges[ranges.length - 1][1] = assignment.line;
    else if (isInRange) ranges.push([assignment.line, assignment.line]);
  }
  return ranges;
}

/** Fills in `$NAME`, `${NAME}` and `${NAME:-default}`, as Bun and dotenv-expand do. */
export function expandReferences(value: string, valueOf: (name: string) => string | undefined): string {
  return value.replace(
    /\\\$|\$\{(\w+)(?::?-([^}]*))?\}|\$(\w+)/g,
    (whole, braced?: string, fallback = "", bare?: string) =>
      whole === "\\$" ? "$" : valueOf(braced ?? bare!) || fallback,
  );
}

export function namesReferredTo(value: string): string[] {
  const names: string[] = [];
  expandReferences(value, (name) => void names.push(name));
  return names;
}
