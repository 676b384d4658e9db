import { TestEnvError } from "../../base/error.ts";
import { MAX_DEPTH } from "../../base/limits.ts";
import { plainWord } from "../describe/fields.ts";
import { childShape, isUntyped, itemShape, type Shape } from "../describe/shape.ts";
import { isPlain } from "../values/plain_data.ts";

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d{1,4096}$/;
const DATE = /^(\d{4}-\d\d-\d\d)([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/i;

export function readBoolean(word: string): boolean | undefined {
  if (/^(true|t|1|yes|y|on)$/i.test(word)) return true;
  return /^(false|f|0|no|n|off)$/i.test(word) ? false : undefined;
}

export function readNumber(word: string): number | undefined {
  const number = NUMBER.test(word) ? Number(word) : NaN;
  // A long integer would silently become another one.
  return Number.isFinite(number) && (Number.isSafeInteger(number) || !INTEGER.test(word)) ? number : undefined;
}

function readDate(word: string): Date | undefined {
  const parts = DATE.exec(word);
  // Date takes 30 February for a day in March.
  if (!parts || new Date(parts[1]).toJSON()?.slice(0, 10) !== parts[1]) return undefined;
  // With no offset it is UTC, so that it means the same on every machine.
  const date = new Date(word.toUpperCase().replace(" ", "T") + (parts[2] && !parts[5] ? "Z" : ""));
  return Number.isNaN(date.getTime()) ? undefined : date;
}

interface WordReader {
  readonly type: string;
  /** It gives nothing for a word that is not of its type. */
  read?(word: string): unknown;
  readonly hint: string;
}

const READERS: WordReader[] = [
  { type: "number", read: readNumber, hint: "a number" },
  { type: "bigint", read: (word) => INTEGER.test(word) ? BigInt(word) : undefined, hint: "a whole number" },
  { type: "boolean", read: readBoolean, hint: "true/false, 1/0, yes/no or on/off" },
  { type: "date", read: readDate, hint: "a date such as 2030-01-31 or 2030-01-31T12:00:00Z" },
  { type: "null", read: (word) => /^null$/i.test(word) ? null : undefined, hint: "null" },
  { type: "array", hint: "a list such as a,b or JSON" },
  { type: "object", hint: "a JSON object" },
];

function readersOf(shape: Shape): WordReader[] {
  return READERS.filter(({ type }) => shape.types.has(type));
}

/** How to write a value for a field that takes no plain text. */
export function hintFor(shape: Shape): string | undefined {
  if (shape.types.has("string") || shape.types.size === 0) return undefined;
  const hints = readersOf(shape).map(({ hint }) => hint);
  return [...hints, ...shape.literals.map((each) => `"${each}"`)].join(", or ");
}

/** Converts text that is one value, and no list or object. */
export function fromWord(text: string, shape: Shape): unknown {
  const word = text.trim();
  if (shape.literals.includes(text) || shape.takesText?.(text)) return text;
  const literal = shape.literals.find((each) =>
    typeof each === "boolean" ? each === readBoolean(word) : String(each) === word
  );
  if (literal !== undefined) return literal;
  for (const { read } of readersOf(shape)) {
    const value = read?.(word);
    // Where text is allowed too, only a value that is spelt back the same is converted, so "007" stays.
    if (value !== undefined && (!shape.types.has("string") || value instanceof Date || String(value) === text)) {
      return value;
    }
  }
  return text;
}

/** How text becomes values. */
export interface Conversion {
  readonly keepEmpty: boolean;
  /** It throws a `TestEnvError` for bad JSON. */
  fromJson(text: string, shape: Shape): unknown;
}

/** Converts text by a field's type. Text that fits no type stays text, for the schema to judge. Bad JSON throws. */
export function fromText(text: string, shape: Shape, how: Conversion): unknown {
  if (shape.takesText?.(text)) return text;
  const { types } = shape;
  const start = text.trimStart();
  // "[::1]:80" is an address, and not the start of JSON.
  const isJson = (start[0] === "{" && types.has("object")) ||
    (start[0] === "[" && types.has("array") && !/^\[[\da-f]*:[\da-f:.]*\]/i.test(start));
  if (isJson) {
    try {
      return how.fromJson(text, shape);
    } catch (error) {
      if (error instanceof TestEnvError && types.has("string")) return text;
      throw error;
    }
  }
  const value = fromWord(text, shape);
  if (value !== text || !types.has("array") || types.has("string") || shape.literals.includes(text)) return value;
  const items = text.split(",").map((item) => item.trim()).filter(Boolean);
  return items.map((item, at) => fromWord(item, itemShape(shape, at)));
}

/** The property that a key of a file means: `max_connections` and `max-connections` are `maxConnections`. */
export function propertyFor(key: string, { fields }: Shape): string {
  if (fields.has(key)) return key;
  const words = plainWord(key);
  return [...fields.keys()].find((name) => plainWord(name) === words) ?? key;
}

/** Converts the text in what a source of the user's gives, and spells its keys as the schema does. */
export function fromData(value: unknown, shape: Shape, how: Conversion, depth = 0): unknown {
  if (typeof value === "string") return value === "" && !how.keepEmpty ? undefined : fromText(value, shape, how);
  if (isUntyped(shape) || depth > MAX_DEPTH) return value;
  if (Array.isArray(value)) {
    return value.map((item, at) => fromData(item, itemShape(shape, at), { ...how, keepEmpty: true }, depth + 1));
  }
  if (!isPlain(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([written, field]) => {
      const key = propertyFor(written, shape);
      return [key, fromData(field, childShape(shape, key), how, depth + 1)];
    }),
  );
}
