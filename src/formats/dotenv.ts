import { type Origin, TestEnvError, type Warn } from "../base/error.ts";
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
const NAME_AND_COLON = /[\w.-]+:[ \t]/y;
const INVISIBLE = /[\u200b-\u200f]/g;
const PUBLIC_KEY = /^[ \t]*(?:export[ \t]+)?(DOTENV_PUBLIC_KEY\w*)(?:[ \t]*=|:[ \t])[ \t]*["'`]?([^\s"'`]*)/gm;
/** Base64, a blank line, or a header such as `Proc-Type: 4,ENCRYPTED`. */
const PEM_LINE = /^(?:[A-Za-z0-9+/]*={0,2}|=[A-Za-z0-9+/]{4}|[\w-]+: .*[^-])$/;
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

/** Where the unquoted PEM text that starts on this line ends, or -1. */
function endOfPem(text: string, lineEnd: number): number {
  if (text[lineEnd - 1] !== "-") return -1;
  for (let end = lineEnd; end < text.length;) {
    const start = end + 1;
    end = endOfLine(text, start);
    const content = text.slice(start, end).trim();
    if (content.startsWith("-----END ")) return end;
    if (!PEM_LINE.test(content)) break;
  }
  return -1;
}

/** A line by which dotenvx marks a file that it has encrypted. It sets the variable too, when it decrypts the file. */
export interface PublicKey {
  readonly name: string;
  readonly value: string;
}

export function publicKeysIn(text: string): PublicKey[] {
  if (!text.includes("DOTENV_PUBLIC_KEY")) return [];
  const values = new Map<string, string>();
  for (const [, name, value] of text.matchAll(PUBLIC_KEY)) values.set(name, value);
  return Array.from(values, ([name, value]) => ({ name, value }));
}

/** The file that is being read, and where its variables and warnings go. */
interface Source {
  readonly text: string;
  readonly file: string;
  readonly warn: Warn;
  readonly onVariable: (name: string, value: Template | undefined, line: number) => void;
  readonly onError: (name: string, error: TestEnvError) => void;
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

function unreadable(name: string, problem: string, origin: Origin): TestEnvError {
  return new TestEnvError(`Cannot read ${quote(name)}: ${problem}`, origin);
}

function openQuote({ text, file }: Source, name: string, open: number, lineEnd: number, line: number): TestEnvError {
  const mark = text[open];
  const hint = mark === '"' && text[lineEnd - 2] === "\\" ? " For a backslash at the end, use single quotes." : "";
  const column = open - text.lastIndexOf("\n", open);
  const problem = `its quote is not closed, or text follows it. End the value with ${mark}.${hint}`;
  return unreadable(name, problem, { file, line, column });
}

function isQuote(char: string): boolean {
  return char === '"' || char === "'" || char === "`";
}

/** A value that no quote closes. */
function unclosed(source: Source, name: string, start: number, lineEnd: number, line: number): Template {
  const { text } = source;
  const value = isQuote(text[start]) ? withQuotedStart(text, start, lineEnd) : withoutComment(text, start, lineEnd);
  if (value === undefined) throw openQuote(source, name, start, lineEnd, line);
  return unquoted(source, name, value, line);
}

/** Reads the value at `start` and passes it on. Gives where it ends, which may be on a later line. */
function readValue(source: Source, name: string, start: number, lineEnd: number, line: number): number {
  const { text, file, onVariable, onError } = source;
  const isQuoted = isQuote(text[start]);
  const close = isQuoted ? closingQuote(text, start, lineEnd) : -1;
  const pemEnd = close < 0 ? endOfPem(text, lineEnd) : -1;
  try {
    if (source.hasPublicKey && text.startsWith(ENCRYPTED, isQuoted ? start + 1 : start)) {
      onVariable(name, undefined, line);
    } else if (close >= 0) {
      onVariable(name, quoted(source, name, start, close, line), line);
    } else if (pemEnd >= 0) {
      throw unreadable(name, "a value of several lines needs a quote at each end. Add them.", { file, line });
    } else {
      onVariable(name, unclosed(source, name, start, lineEnd, line), line);
    }
  } catch (error) {
    if (!(error instanceof TestEnvError)) throw error;
    onError(name, error);
  }
  return Math.max(lineEnd, close, pemEnd);
}

/** For a line that is not `NAME=value`, but is plainly meant to assign a name. */
function nearAssignment(content: string): { name: string; problem: string } | undefined {
  if (!content.includes("=")) return undefined;
  const visible = content.slice(0, 300).replace(INVISIBLE, "").trimStart();
  const hidden = /^(?:export\s+)?([\w.-]+)\s*=/.exec(visible)?.[1];
  if (hidden) return { name: hidden, problem: "there is an invisible character in or beside its name. Type it again." };
  const appended = /^(?:export\s+)?([A-Z_][A-Z\d_]*)\+=[^=]/.exec(visible)?.[1];
  return appended ? { name: appended, problem: "an env file has no +=. Write NAME=${NAME}more." } : undefined;
}

/** For a line with no assignment. It may be blank, a comment, or a bare `export NAME`. */
function readStrayLine({ text, file, warn, onError }: Source, lineStart: number, lineEnd: number, line: number): void {
  if (lineStart === lineEnd || text[lineStart] === "#" || matchesAt(NOTHING_TO_SET, text, lineStart)) return;
  const near = nearAssignment(text.slice(lineStart, lineEnd));
  if (near) return onError(near.name, unreadable(near.name, near.problem, { file, line }));
  warn("Skipped a line that is not NAME=value. Mend it, or start it with # to make it a comment.", { file, line });
}

function nameBetween(text: string, start: number, end: number): string {
  const isQuoted = text[start] === "'" || text[start] === '"';
  return isQuoted ? text.slice(start + 1, end - 1) : text.slice(start, end);
}

function rethrow(_name: string, error: TestEnvError): never {
  throw error;
}

/**
 * Reads an env file with "\n" line ends, and calls `onVariable` for each assignment in order. It gets no value for one
 * that is encrypted. With `onError`, an assignment that cannot be read, or that `onVariable` refuses, costs no other.
 */
export function readDotenv(
  text: string,
  file: string,
  warn: Warn,
  onVariable: Source["onVariable"],
  onError: Source["onError"] = rethrow,
): void {
  refuseNul(text, file);
  const hasPublicKey = publicKeysIn(text).length > 0;
  const source: Source = { text, file, warn, onVariable, onError, hasPublicKey, hasBadBytes: hasBadByte(text) };

  let lineStart = 0;
  for (let line = 1; lineStart < text.length; line++) {
    let lineEnd = endOfLine(text, lineStart);
    const nameStart = startOfName(text, lineStart);
    const wordEnd = skipName(text, nameStart);
    const hasColon = text[wordEnd - 1] === ":" && matchesAt(NAME_AND_COLON, text, nameStart);
    const nameEnd = hasColon ? wordEnd - 1 : wordEnd;
    const sign = skipSpaces(text, nameEnd);
    if (nameEnd === nameStart || (!hasColon && text[sign] !== "=")) {
      readStrayLine(source, lineStart, lineEnd, line);
    } else {
      const name = nameBetween(text, nameStart, nameEnd);
      const valueStart = skipSpaces(text, sign + 1);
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
