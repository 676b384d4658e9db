// Takes values out of a schema library's messages, and leaves the schema's own wording.
import { MAX_DEPTH } from "../../base/limits.ts";
import { MASK, printable } from "../../base/text.ts";
import type { Shape } from "../describe/shape.ts";
import { isObject } from "../values/kinds.ts";

/** A transform may have cut a value up, so any piece of this length counts as the value. */
const PIECE = 6;

function leavesOf(value: unknown, depth = 0): unknown[] {
  if (!isObject(value) || value instanceof Date || depth > MAX_DEPTH) return [value];
  const inside = value instanceof Set ? [...value] : Object.values(value);
  return inside.flatMap((inner) => leavesOf(inner, depth + 1));
}

function literalsIn(shape: Shape): unknown[] {
  const inner = [...shape.fields.values(), ...shape.tuple, shape.items, shape.values];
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

function masked(message: string, hidden: boolean[]): string {
  let text = "";
  for (const [at, isHidden] of hidden.entries()) {
    if (!isHidden) text += message[at];
    else if (!hidden[at - 1]) text += MASK;
  }
  return text;
}

/** Masks each of `texts` wherever the message has it. */
export function withoutTexts(message: string, texts: readonly string[]): string {
  const hidden = Array<boolean>(message.length).fill(false);
  for (const text of texts.flatMap(spellings)) markWhole(message, text, hidden);
  return masked(message, hidden);
}

/** A number or text with every letter and digit changed. The words that the schema lists stay. */
export function disguised(value: unknown, shape: Shape): unknown {
  if (literalsIn(shape).includes(value)) return value;
  if (typeof value === "number") return value + 1;
  if (typeof value === "bigint") return value + 1n;
  const next = (char: string): string =>
    ({ z: "a", Z: "A", 9: "0" })[char] ?? String.fromCharCode(char.charCodeAt(0) + 1);
  return typeof value === "string" ? value.replace(/[\da-z\x80-\ud7fe]/gi, next) : value;
}

/** Valibot, ArkType and Zod 3 end a message with the value, which they may have cut short or transformed. */
const QUOTED_AT_END = /( but received |, received '|: Received | \(was )(?!(a|an) \w+\)|missing\)|undefined$)[^]*$/;
const LONGEST_MESSAGE = 1000;

/** The lower-case texts that a message could quote from a value. The words that the schema lists are none. */
function textsOf(value: unknown, shape: Shape): string[] {
  const literals = literalsIn(shape);
  const isText = (leaf: unknown): boolean => typeof leaf === "string" || /^-?[\d.]{3,}$/.test(String(leaf));
  const leaves = leavesOf(value).filter((leaf) => !literals.includes(leaf) && isText(leaf));
  return leaves.flatMap((leaf) => spellings(String(leaf).toLowerCase()));
}

function markPieces(message: string, texts: string[], hidden: boolean[]): void {
  // A URL's scheme is no secret, and is what many a message asks for.
  const rests = texts.map((text) => text.replace(/^[a-z][\w+.-]*:\/\//, ""));
  for (let at = 0; at + PIECE <= message.length; at++) {
    const piece = message.slice(at, at + PIECE);
    if (rests.some((text) => text.includes(piece))) hidden.fill(true, at, at + PIECE);
  }
}

/** Shows again the words that the schema also has for other values. */
function unmarkOwnWords(message: string, ofDecoy: string[], hidden: boolean[]): void {
  let start = hidden.indexOf(true);
  while (start >= 0) {
    const end = hidden.includes(false, start) ? hidden.indexOf(false, start) : hidden.length;
    const run = message.slice(start, end);
    if (/[a-z]{3}/i.test(run) && ofDecoy.some((other) => other.includes(run))) hidden.fill(false, start, end);
    start = hidden.indexOf(true, end);
  }
}

/**
 * `own` is the value that the message is about, which is looked for in pieces too. `all` are those that may be secret.
 * `ofDecoy` is what the schema said when they were disguised.
 */
export function scrub(whole: string, own: unknown, all: unknown, shape: Shape, ofDecoy: string[]): string {
  if (ofDecoy.includes(whole)) return printable(whole);
  const message = whole.replace(QUOTED_AT_END, "").slice(0, LONGEST_MESSAGE);
  // Character by character, because some letters change their length with their case.
  const lower = message.replace(/\p{Lu}/gu, (char) => char.toLowerCase().slice(0, char.length));
  const hidden = Array<boolean>(message.length).fill(false);
  const ownTexts = textsOf(own, shape);
  for (const text of [...ownTexts, ...textsOf(all, shape)]) markWhole(lower, text, hidden);
  markPieces(lower, ownTexts, hidden);
  unmarkOwnWords(message, ofDecoy, hidden);
  return printable(masked(message, hidden));
}
