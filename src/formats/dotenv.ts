import type { Warn } from "../base/error.ts";
import { quote } from "../base/text.ts";
import { countLineEnds, hasBadByte, refuseBadBytes, refuseNul } from "./decode.ts";
import { parseShellTemplate } from "./shell_template.ts";
import type { Template } from "./template.ts";

// A name has no "+", "@" or "//", so a stray line of a key or a URL does not become one and show up in the report.
const NAME_CHARACTER = /(?!\/\/)[^\s=#'"`+@\u200b-\u200f]/y;
const QUOTED_NAME = /'[^'\n=]+'|"[^"\n=]+"/y;
const SPACE = /[^\S\n]/y;
const NOTHING_TO_SET = /[^\S\n]*(?:#|\n|$|export[^\S\n]+\w+[^\S\n]*(?:\n|$))/y;
const END_OF_VALUE = /[^\S\n]*(?:#|\n|$)/y;
const END_AFTER_BACKSLASH = /[^\S\n]+#|[^\S\n]*(?:\n|$)/y;
const COMMENT = /\s#/;
const PUBLIC_KEY = /^[ \t]*(?:export[ \t]+)?DOTENV_PUBLIC_KEY\w*[ \t]*=/m;
const PEM_BODY = /(?:\n[A-Za-z0-9+/]{1,76}={0,2}){1,1000}\n-----END .*/y;
const WINDOWS_PATH = /(?:^|[;=])(?:[A-Za-z]:|\.\.?|%\w+%)\\[^\\"]|^\\\\[\w.-]+\\[^\\"]/;

/** How dotenvx starts a value that it has encrypted. */
export const ENCRYPTED = "encrypted:";

function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

// These two loops are where a large file's time goes, so common characters are told by their codes.
function skipSpaces(text: string, at: number): number {
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x20) continue;
    if (code === 0x0a || (code > 0x20 && code < 0x80) || !matchesAt(SPACE, text, at)) break;
  }
  return at;
}

function skipName(text: string, at: number): number {
  if (text[at] === "'" || text[at] === '"') return matchesAt(QUOTED_NAME, text, at) ? QUOTED_NAME.lastIndex : at;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const lowerCase = code | 0x20;
    // A letter, a digit or "_".
    if ((lowerCase >= 0x61 && lowerCase <= 0x7a) || (code >= 0x30 && code <= 0x39) || code === 0x5f) continue;
    // "=", a space, "#" or a line end.
    if (code === 0x3d || code === 0x20 || code === 0x23 || code === 0x0a || !matchesAt(NAME_CHARACTER, text, at)) break;
  }
  return at;
}

/** Where a line's name starts: after any spaces, and after `export` unless that is the name. */
function startOfName(text: string, lineStart: number): number {
  const first = skipSpaces(text, lineStart);
  if (text[first] !== "e" || !text.startsWith("export", first)) return first;
  const next = skipSpaces(text, first + 6);
  return next > first + 6 && text[next] !== "=" ? next : first;
}

function endOfLine(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

/**
 * Finds the quote that closes the one at `open`, or gives -1. The search never passes the next opening quote of the
 * same kind, so a file of open quotes is still read in linear time.
 */
function closingQuote(text: string, open: number, lineEnd: number): number {
  const mark = text[open];
  for (let at = text.indexOf(mark, open + 1); at >= 0; at = text.indexOf(mark, at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === "\\") backslashes++;
    if (mark === '"' && backslashes % 2 === 1) continue;
    if (mark === "'" && backslashes > 0 && !matchesAt(END_AFTER_BACKSLASH, text, at + 1)) continue;
    if (at + 1 === lineEnd) return at;
    // On a later line, COLOR="#fff" opens a value. It does not close this one and start a comment.
    const opensAnother = at > lineEnd && text[at - 1] === "=" && text[at + 1] === "#";
    return !opensAnother && matchesAt(END_OF_VALUE, text, at + 1) ? at : -1;
  }
  return -1;
}

function withoutComment(text: string, start: number, lineEnd: number): string {
  const value = text.slice(start, lineEnd);
  if (!value.includes("#")) return value.trimEnd();
  // From one character earlier: "A= # note" is a comment, and "A=#fff" is not.
  const comment = text.slice(start - 1, lineEnd).search(COMMENT);
  return (comment < 0 ? value : value.slice(0, comment)).trimEnd();
}

/** A value such as `"Shop" <a@example.test>`, whose quotes are part of its text. */
function withQuotedStart(text: string, open: number, lineEnd: number): string | undefined {
  const mark = text[open];
  const close = open + 1 + text.slice(open + 1, lineEnd).indexOf(mark);
  if (close === open || text[close - 1] === "\\" || !" \t<".includes(text[close + 1])) return undefined;
  const value = text.slice(open, close + 1) + withoutComment(text, close + 1, lineEnd);
  // In "a" b "c", the outer two may be meant as a pair.
  return value.endsWith(mark) ? undefined : value;
}

/** The file that is being read, and where its variables and warnings go. */
interface Source {
  readonly text: string;
  readonly file: string;
  readonly warn: Warn;
  readonly onVariable: (name: string, value: Template | undefined, line: number) => void;
  /** dotenvx has put its public key in the file, so values may be encrypted. */
  readonly hasPublicKey: boolean;
  readonly hasBadBytes: boolean;
}

function doubleQuoted({ file, warn }: Source, name: string, value: string, line: number): Template {
  if (!value.includes("\\") && !value.includes("$")) return value;
  if (WINDOWS_PATH.test(value) && /^\\\\|\\[nrt]/.test(value.replace(/(?!^)\\\\/g, ""))) {
    warn(
      `${quote(name)} looks like a Windows path, but double quotes decode \\n, \\r, \\t and \\\\. Use single quotes.`,
      { file, line },
    );
  }
  return parseShellTemplate(value, "double", name, { file, line }, warn);
}

function quoted(source: Source, name: string, open: number, close: number, line: number): Template {
  const mark = source.text[open];
  const value = source.text.slice(open + 1, close);
  if (source.hasBadBytes) refuseBadBytes(name + value, { file: source.file, line });
  if (mark === '"') return doubleQuoted(source, name, value, line);
  return mark === "'" ? value.replaceAll("\\'", "'") : value;
}

function unquoted({ file, warn, hasBadBytes }: Source, name: string, value: string, line: number): Template {
  if (hasBadBytes) refuseBadBytes(name + value, { file, line });
  const first = value.charCodeAt(0);
  if (first === 0x201c || first === 0x2018 || first === 0x201e) {
    warn(`${quote(name)} starts with a curly quote, which is kept as text. Use straight quotes.`, { file, line });
  }
  return value.includes("$") ? parseShellTemplate(value, "unquoted", name, { file, line }, warn) : value;
}

function warnOfOpenQuote(
  { text, file, warn }: Source,
  name: string,
  open: number,
  lineEnd: number,
  line: number,
): void {
  const mark = text[open];
  const hint = mark === '"' && text[lineEnd - 2] === "\\" ? " For a backslash at the end, use single quotes." : "";
  const column = open - text.lastIndexOf("\n", open);
  warn(
    `Skipped ${quote(name)}: its quote is not closed, or text follows it. End the value with ${mark}.${hint}`,
    { file, line, column },
  );
}

/** Reads the value at `start` and passes it on. Gives where it ends, which may be on a later line. */
function readValue(source: Source, name: string, start: number, lineEnd: number, line: number): number {
  const { text, file, warn, onVariable } = source;
  const mark = text[start];
  const isQuoted = mark === '"' || mark === "'" || mark === "`";
  const close = isQuoted ? closingQuote(text, start, lineEnd) : -1;
  if (source.hasPublicKey && text.startsWith(ENCRYPTED, isQuoted ? start + 1 : start)) {
    onVariable(name, undefined, line);
    return close >= 0 ? close : lineEnd;
  }
  if (close >= 0) {
    onVariable(name, quoted(source, name, start, close, line), line);
    return close;
  }

  const withQuotes = isQuoted ? withQuotedStart(text, start, lineEnd) : undefined;
  if (withQuotes !== undefined) {
    onVariable(name, unquoted(source, name, withQuotes, line), line);
  } else if (text[lineEnd - 1] === "-" && matchesAt(PEM_BODY, text, lineEnd)) {
    const pemEnd = PEM_BODY.lastIndex;
    warn(`Skipped ${quote(name)}: a value of several lines needs a quote at each end. Add them.`, { file, line });
    return pemEnd;
  } else if (isQuoted) {
    warnOfOpenQuote(source, name, start, lineEnd, line);
  } else {
    const value = withoutComment(text, start, lineEnd);
    onVariable(name, unquoted(source, name, value, line), line);
  }
  return lineEnd;
}

/** For a line with no assignment. It may be blank, a comment, or a bare `export NAME`. */
function warnOfStrayLine({ text, file, warn }: Source, lineStart: number, lineEnd: number, line: number): void {
  if (lineStart === lineEnd || text[lineStart] === "#" || matchesAt(NOTHING_TO_SET, text, lineStart)) return;
  warn("Skipped a line that is not NAME=value. Mend it, or start it with # to make it a comment.", { file, line });
}

function nameBetween(text: string, start: number, end: number): string {
  const isQuoted = text[start] === "'" || text[start] === '"';
  return isQuoted ? text.slice(start + 1, end - 1) : text.slice(start, end);
}

/**
 * Reads an env file with "\n" line ends, and calls `onVariable` for each assignment in order. It gets no value for one
 * that is encrypted.
 */
export function readDotenv(text: string, file: string, warn: Warn, onVariable: Source["onVariable"]): void {
  refuseNul(text, file);
  const hasPublicKey = text.includes("DOTENV_PUBLIC_KEY") && PUBLIC_KEY.test(text);
  const source: Source = { text, file, warn, onVariable, hasPublicKey, hasBadBytes: hasBadByte(text) };

  let lineStart = 0;
  for (let line = 1; lineStart < text.length; line++) {
    let lineEnd = endOfLine(text, lineStart);
    const nameStart = startOfName(text, lineStart);
    const nameEnd = skipName(text, nameStart);
    const equals = skipSpaces(text, nameEnd);
    if (nameEnd === nameStart || text[equals] !== "=") {
      warnOfStrayLine(source, lineStart, lineEnd, line);
    } else {
      const name = nameBetween(text, nameStart, nameEnd);
      const valueStart = skipSpaces(text, equals + 1);
      const valueEnd = readValue(source, name, valueStart, lineEnd, line);
      if (valueEnd > lineEnd) {
        line += countLineEnds(text.slice(valueStart, valueEnd));
        lineEnd = endOfLine(text, valueEnd);
      }
    }
    lineStart = lineEnd + 1;
  }
}

/** What an env file reads back as `value`, on one line. */
export function dotenvValue(value: string): string {
  if (/^[\w./:@,+%-]*$/.test(value)) return value;
  if (!/['\r\n]/.test(value)) return `'${value}'`;
  return `"${value.replace(/[\\"$]/g, "\\$&").replaceAll("\r", "\\r").replaceAll("\n", "\\n")}"`;
}
