// Takes values out of a schema library's messages, and leaves the schema's own wording.
import { MASK, printable } from "../base/text.ts";
import { isPlain } from "./plain_data.ts";
import type { Shape } from "./schemas/shape.ts";

/** A transform may have cut a value up, so any piece of this length counts as the value. */
const PIECE = 6;

function leavesOf(value: unknown, depth = 0): unknown[] {
  if (typeof value !== "object" || value === null || value instanceof Date || depth > 32) return [value];
  return Object.values(value).flatMap((inner) => leavesOf(inner, depth + 1));
}

function literalsIn(shape: Shape): unknown[] {
  const inner = [...shape.properties.values(), ...shape.tuple, shape.items, shape.values];
  return shape.literals.concat(inner.flatMap((each) => each ? literalsIn(each) : []));
}

/** The texts that a message could quote from one value: itself, escaped, decoded, and the password of a URL. */
function spellings(text: string): string[] {
  const decoded = text.replace(/%([0-7][\da-f])/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
  const password = /:\/\/[^:/]{0,200}:(.{1,500})@/.exec(decoded)?.[1] ?? "";
  return [text, text.trim(), JSON.stringify(text).slice(1, -1), decoded, password].filter(Boolean);
}

function markWhole(message: string, text: string, hidden: boolean[]): void {
  const isWordAt = (at: number): boolean => /\w/.test(message[at] ?? "");
  for (let at = message.indexOf(text); at >= 0; at = message.indexOf(text, at + 1)) {
    // A short value is also a piece of many ordinary words.
    if (text.length >= PIECE || !(isWordAt(at - 1) || isWordAt(at + text.length))) {
      hidden.fill(true, at, at + text.length);
    }
  }
}

/** A value of the same form, with every letter and digit changed. The words that the schema lists stay. */
export function disguised(value: unknown, shape: Shape, literals = literalsIn(shape)): unknown {
  if (literals.includes(value)) return value;
  if (typeof value === "number") return value + 1;
  if (Array.isArray(value)) return value.map((item) => disguised(item, shape, literals));
  if (isPlain(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, disguised(field, shape, literals)]));
  }
  const next = (char: string): string =>
    ({ z: "a", Z: "A", 9: "0" })[char] ?? String.fromCharCode(char.charCodeAt(0) + 1);
  return typeof value === "string" ? value.replace(/[\da-z\x80-\ud7fe]/gi, next) : value;
}

/**
 * `own` is the value that the message is about, which is looked for in pieces too. `all` are those that may be secret.
 * `ofDecoy` is what the schema said when they were disguised.
 */
export function scrub(message: string, own: unknown, all: unknown, shape: Shape, ofDecoy: string[]): string {
  if (ofDecoy.includes(message)) return printable(message);
  // Valibot, ArkType and Zod 3 end with the value, which they may have cut short or transformed.
  message = message.replace(
    /( but received |, received '|: Received | \(was )(?!(a|an) \w+\)|missing\)|undefined$)[^]*$/,
    "",
  ).slice(
    0,
    1000,
  );
  const literals = literalsIn(shape);
  const textsOf = (value: unknown, numbers: boolean): string[] =>
    leavesOf(value).filter((leaf) => !literals.includes(leaf))
      .filter((leaf) => typeof leaf === "string" || (numbers && /^-?[\d.]{3,}$/.test(String(leaf))))
      .flatMap((leaf) => spellings(String(leaf).toLowerCase()));

  // Character by character, because some letters change their length with their case.
  const lower = message.replace(/\p{Lu}/gu, (char) => char.toLowerCase().slice(0, char.length));
  const hidden = Array<boolean>(message.length).fill(false);
  const ownTexts = textsOf(own, true);
  for (const text of [...ownTexts, ...textsOf(all, false)]) markWhole(lower, text, hidden);
  // A URL's scheme is no secret, and is what many a message asks for.
  const pieced = ownTexts.map((text) => text.replace(/^[a-z][\w+.-]*:\/\//, ""));
  for (let at = 0; at + PIECE <= lower.length; at++) {
    if (pieced.some((text) => text.includes(lower.slice(at, at + PIECE)))) hidden.fill(true, at, at + PIECE);
  }
  for (let start = 0, end; (start = hidden.indexOf(true, start)) >= 0; start = end) {
    end = hidden.includes(false, start) ? hidden.indexOf(false, start) : hidden.length;
    const run = message.slice(start, end);
    if (/[a-z]{3}/i.test(run) && ofDecoy.some((other) => other.includes(run))) hidden.fill(false, start, end);
  }
  return printable(hidden.map((hide, at) => !hide ? message[at] : hidden[at - 1] ? "" : MASK).join(""));
}
