// deno-lint-ignore-file no-node-globals -- this code also runs from its text, which can import nothing
import type { LineRange, Variables } from "../types.ts";
import { losslessEncoding } from "./bytes.ts";
import { assignmentsWithin } from "./lines.ts";

/** Whether every parser reads this text, with no quotes, as itself. Those that are written by hand know no quotes. */
export function hasOneReading(value: string): boolean {
  return value === value.trim() && !/[#$'"`\\]|[^\S ]/.test(value);
}

/** The file as other readers get it. Each hidden line has its variable's value, or is left out. */
export function viewOf(realBytes: Buffer, ranges: readonly LineRange[], variables: Pick<Variables, "get">): Buffer {
  const encoding = losslessEncoding(realBytes);
  const text = realBytes.toString(encoding);
  const pieces: Buffer[] = [];
  let copied = 0;
  for (const { name, start, end } of assignmentsWithin(text, ranges)) {
    pieces.push(Buffer.from(text.slice(copied, start), encoding));
    copied = end;
    const value = variables.get(name);
    if (value === undefined || !hasOneReading(value)) continue;
    const lines = text.slice(start, end);
    const keyword = /^\s*export\s/.test(lines) ? "export " : "";
    const lineEnd = /[\r\n]*$/.exec(lines.slice(-3))![0];
    // A file that is not UTF-8 is still read as that.
    pieces.push(Buffer.from(`${keyword}${name}=${value}${lineEnd}`, encoding === "latin1" ? "utf8" : encoding));
  }
  pieces.push(Buffer.from(text.slice(copied), encoding));
  return Buffer.concat(pieces);
}
