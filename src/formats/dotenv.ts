import { TestEnvError, type Warn } from "../base/error.ts";
import { quote } from "../base/text.ts";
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
    if (code !== 0x20 && (code === 0x0a || (code > 0x20 && code < 0x80) || !matchesAt(SPACE, text, at))) break;
  }
  return at;
}

function skipName(text: string, at: number): number {
  if (text[at] === "'" || text[at] === '"') return matchesAt(QUOTED_NAME, text, at) ? QUOTED_NAME.lastIndex : at;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const letter = code | 0x20;
    if ((letter >= 0x61 && letter <= 0x7a) || (code >= 0x30 && code <= 0x39) || code === 0x5f) continue;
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

function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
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
    // On a later line, COLOR="#fff" opens a value. It does not close this one and start a comment.
    const opensAnother = at > lineEnd && text[at - 1] === "=" && text[at + 1] === "#";
    return at + 1 === lineEnd || (!opensAnother && matchesAt(END_OF_VALUE, text, at + 1)) ? at : -1;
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

/**
 * Reads an env file with "\n" line ends, and calls `onVariable` for each assignment in order. It gets no value for one
 * that is encrypted.
 */
export function readDotenv(
  text: string,
  file: string,
  warn: Warn,
  onVariable: (name: string, value: Template | undefined, line: number) => void,
): void {
  const nul = text.indexOf("\0");
  if (nul >= 0) {
    throw new TestEnvError(
      "Cannot read the file: it has a NUL, which no variable can hold. If part of it is UTF-16, save it as UTF-8.",
      { file, line: countLineEnds(text.slice(0, nul)) + 1 },
    );
  }

  const hasKey = text.includes("DOTENV_PUBLIC_KEY") && PUBLIC_KEY.test(text);

  function doubleQuoted(name: string, value: string, line: number): Template {
    if (!value.includes("\\") && !value.includes("$")) return value;
    if (WINDOWS_PATH.test(value) && /^\\\\|\\[nrt]/.test(value.replace(/(?!^)\\\\/g, ""))) {
      warn(
        `${quote(name)} looks like a Windows path, but double quotes decode \\n, \\r, \\t and \\\\. Use single quotes.`,
        { file, line },
      );
    }
    return parseShellTemplate(value, "double", name, { file, line }, warn);
  }

  function unquoted(name: string, value: string, line: number): Template {
    const first = value.charCodeAt(0);
    if (first === 0x201c || first === 0x2018 || first === 0x201e) {
      warn(`${quote(name)} starts with a curly quote, which is kept as text. Use straight quotes.`, { file, line });
    }
    return value.includes("$") ? parseShellTemplate(value, "unquoted", name, { file, line }, warn) : value;
  }

  for (let at = 0, line = 1; at < text.length; line++) {
    let end = endOfLine(text, at);
    const nameStart = startOfName(text, at);
    const nameEnd = skipName(text, nameStart);
    const equals = skipSpaces(text, nameEnd);
    if (nameEnd === nameStart || text[equals] !== "=") {
      if (at < end && text[at] !== "#" && !matchesAt(NOTHING_TO_SET, text, at)) {
        warn("Skipped a line that is not NAME=value. Mend it, or start it with # to make it a comment.", {
          file,
          line,
        });
      }
      at = end + 1;
      continue;
    }

    const quotes = text[nameStart] === "'" || text[nameStart] === '"' ? 1 : 0;
    const name = text.slice(nameStart + quotes, nameEnd - quotes);
    const start = skipSpaces(text, equals + 1);
    const mark = text[start];
    const isQuoted = mark === '"' || mark === "'" || mark === "`";
    const close = isQuoted ? closingQuote(text, start, end) : -1;
    const whole = isQuoted && close < 0 ? withQuotedStart(text, start, end) : undefined;
    let last = close;
    if (hasKey && text.startsWith(ENCRYPTED, isQuoted ? start + 1 : start)) {
      onVariable(name, undefined, line);
    } else if (whole !== undefined) {
      onVariable(name, unquoted(name, whole, line), line);
    } else if (close >= 0) {
      const value = text.slice(start + 1, close);
      if (mark === '"') onVariable(name, doubleQuoted(name, value, line), line);
      else onVariable(name, mark === "'" ? value.replaceAll("\\'", "'") : value, line);
    } else if (text[end - 1] === "-" && matchesAt(PEM_BODY, text, end)) {
      last = PEM_BODY.lastIndex;
      warn(`Skipped ${quote(name)}: a value of several lines needs a quote at each end. Add them.`, { file, line });
    } else if (isQuoted) {
      const hint = mark === '"' && text[end - 2] === "\\" ? " For a backslash at the end, use single quotes." : "";
      warn(
        `Skipped ${quote(name)}: its quote is not closed, or text follows it. End the value with ${mark}.${hint}`,
        { file, line, column: start - at + 1 },
      );
    } else {
      onVariable(name, unquoted(name, withoutComment(text, start, end), line), line);
    }

    if (last > end) {
      line += countLineEnds(text.slice(start, last));
      end = endOfLine(text, last);
    }
    at = end + 1;
  }
}

/** What an env file reads back as `value`, on one line. */
export function dotenvValue(value: string): string {
  if (/^[\w./:@,+%-]*$/.test(value)) return value;
  if (!/['\r\n]/.test(value)) return `'${value}'`;
  return `"${value.replace(/[\\"$]/g, "\\$&").replaceAll("\r", "\\r").replaceAll("\n", "\\n")}"`;
}
