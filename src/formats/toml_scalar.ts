// deno-lint-ignore-file no-control-regex -- TOML forbids control characters
import type { Cursor } from "./cursor.ts";
import type { Scalar } from "./tree.ts";

const ESCAPES: Record<string, string> = {
  b: "\b",
  t: "\t",
  n: "\n",
  f: "\f",
  r: "\r",
  e: "\x1b",
  '"': '"',
  "\\": "\\",
};
const WORD = /\d{4}-\d\d-\d\d \d[\w:.+-]*|[\w:.+-]*/y;
const INTEGER = /^(?:[+-]?(?:0|[1-9]\d*)|0x[\dA-Fa-f]+|0o[0-7]+|0b[01]+)$/;
const FLOAT = /^[+-]?(?:(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|inf|nan)$/;
const DAY = /^(\d{4})-(\d\d)-(\d\d)(?:[Tt ](.+?)(?:[Zz]|[+-](?:[01]\d|2[0-3]):[0-5]\d)?)?$/;
const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(?::(?:[0-5]\d|60)(?:\.\d+)?)?$/;
/** Converting to decimal takes more than linear time. */
const LONGEST_NUMBER = 4096;

function readEscape(cursor: Cursor, multiline: boolean): string {
  const simple = ESCAPES[cursor.text[cursor.at + 1]];
  if (simple) {
    cursor.at += 2;
    return simple;
  }
  if (multiline && cursor.match(/\\[ \t]*\n[ \t\n]*/y)) return "";
  const origin = cursor.origin();
  const escape = cursor.match(/\\(?:x[\dA-Fa-f]{2}|u[\dA-Fa-f]{4}|U[\dA-Fa-f]{8})/y);
  const code = parseInt(escape.slice(2), 16);
  if (code < 0xd800 || (code > 0xdfff && code <= 0x10ffff)) return String.fromCodePoint(code);
  cursor.fail("this backslash starts no valid escape. Double it, or put the text in single quotes", origin);
}

function isDate(word: string): boolean {
  const parts = DAY.exec(word);
  if (!parts) return TIME.test(word);
  const year = Number(parts[1]);
  const month = Number(parts[2]);
  const day = Number(parts[3]);
  // The calendar repeats every 400 years, and Date reads years below 100 as 19xx.
  const lastDay = new Date(Date.UTC(2000 + year % 400, month, 0)).getUTCDate();
  return month >= 1 && month <= 12 && day >= 1 && day <= lastDay && (!parts[4] || TIME.test(parts[4]));
}

/** Drops each underscore that stands between two digits. */
function withoutUnderscores(word: string): string {
  if (!word.includes("_")) return word;
  const betweenDigits = word.startsWith("0x") ? /([\dA-Fa-f])_(?=[\dA-Fa-f])/g : /(\d)_(?=\d)/g;
  return word.replace(betweenDigits, "$1");
}

function readWord(word: string, line: number): Scalar | undefined {
  if (word.length > LONGEST_NUMBER) return undefined;
  const digits = withoutUnderscores(word);
  if (INTEGER.test(digits)) return { kind: "integer", text: String(BigInt(digits)), line };
  if (FLOAT.test(digits)) return { kind: "float", text: word, line };
  return isDate(word) ? { kind: "date", text: word, line } : undefined;
}

function readNumberOrDate(cursor: Cursor, line: number): Scalar {
  const origin = cursor.origin();
  const scalar = readWord(cursor.match(WORD), line);
  if (!scalar) cursor.fail("expected a value. Put text in straight quotes", origin);
  return scalar;
}

const BASIC_TEXT = /[^"\\\0-\x08\n-\x1f\x7f]*/y;
const LITERAL_TEXT = /[^'\0-\x08\n-\x1f\x7f]*/y;
const SIMPLE_WORD = /(?:true|false|[1-9]\d*|0)(?![\w:.+-])/y;

/** Reads the string whose opening quote is at the cursor. */
export function readString(cursor: Cursor, multiline: boolean): string {
  const mark = cursor.text[cursor.at];
  const opened = cursor.origin();
  cursor.at += multiline ? 3 : 1;
  if (multiline) cursor.eat("\n");
  let text = "";
  while (true) {
    text += cursor.match(mark === '"' ? BASIC_TEXT : LITERAL_TEXT);
    const next = cursor.text[cursor.at];
    if (next === mark) {
      cursor.at++;
      if (!multiline) return text;
      // Up to two quotes before the closing three are part of the text.
      let count = 1;
      while (count < 5 && cursor.eat(mark)) count++;
      if (count >= 3) return text + mark.repeat(count - 3);
      text += mark.repeat(count);
    } else if (next === "\\") text += readEscape(cursor, multiline);
    else if (multiline && cursor.eat("\n")) text += "\n";
    else if (next === undefined || next === "\n") {
      cursor.fail("this string is not closed. Add its closing quote", opened);
    } else cursor.fail("a string cannot hold a control character. Write it as an escape in double quotes");
  }
}

export function readScalar(cursor: Cursor, line: number): Scalar {
  const mark = cursor.text[cursor.at];
  if (mark === '"' || mark === "'") {
    const multiline = cursor.text.startsWith(mark + mark, cursor.at + 1);
    const textLine = multiline && cursor.text[cursor.at + 3] === "\n" ? line + 1 : line;
    return { kind: "string", text: readString(cursor, multiline), line, textLine };
  }
  const word = cursor.match(SIMPLE_WORD);
  if (!word) return readNumberOrDate(cursor, line);
  return { kind: word === "true" || word === "false" ? "boolean" : "integer", text: word, line };
}
