// A file is UTF-8, or UTF-16 with a byte-order mark. Any other encoding would be a guess, and so could be a wrong value.
import { getBOMEncoding, legacyHookDecode, TextDecoder } from "@exodus/bytes/encoding-lite.js";
import { type Origin, TestEnvError } from "../base/error.ts";
import type { Tree } from "./tree.ts";

/** Stands for a byte that is no text, which does no harm in a comment. Half a surrogate pair is in no sound file. */
const BAD_BYTE = "\udc80";

export const NOT_UTF8 = "a name or a value here has a byte that is not UTF-8. Save the file as UTF-8";

const PIECE_LENGTH = 16_384;

/** It goes piece by piece, since a replacement of millions of line ends at once takes half a gigabyte. */
function withPlainLineEnds(text: string): string {
  const pieces: string[] = [];
  for (let start = 0; start < text.length;) {
    let end = start + PIECE_LENGTH;
    if (text[end] === "\n") end += 1;
    else if (text.startsWith("\r\n", end)) end += 2;
    // "\r\r\n" is a line end that was converted twice.
    pieces.push(text.slice(start, end).split(/\r\r?\n|\r/).join("\n"));
    start = end;
  }
  return pieces.join("");
}

/** Gives every line the same end, and drops a byte-order mark and DOS's end-of-file mark. */
export function normalize(text: string): string {
  if (text.charCodeAt(0) === 0xfeff) text = text.slice(1);
  if (text.charCodeAt(text.length - 1) === 0x1a) text = text.slice(0, -1);
  return text.includes("\r") ? withPlainLineEnds(text) : text;
}

function isSound(bytes: Uint8Array): boolean {
  try {
    new TextDecoder(getBOMEncoding(bytes) ?? "utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** Turns a file's bytes into text with "\n" line ends. */
export function decode(bytes: Uint8Array): string {
  const text = normalize(legacyHookDecode(bytes));
  // A sound file can have a replacement character of its own.
  return text.includes("\ufffd") && !isSound(bytes) ? text.replaceAll("\ufffd", BAD_BYTE) : text;
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Read as UTF-8, a file in UTF-32, or in UTF-16 with no mark, is full of these. */
export function refuseNul(text: string, file: string): void {
  const nul = text.indexOf("\0");
  if (nul < 0) return;
  throw new TestEnvError(
    "Cannot read the file: it has a NUL, which no variable can hold. If it is UTF-16 or UTF-32, save it as UTF-8.",
    { file, line: countLineEnds(text.slice(0, nul)) + 1 },
  );
}

export function hasBadByte(text: string): boolean {
  // It is also the second half of some emoji.
  return text.includes(BAD_BYTE) && !text.isWellFormed();
}

/** For a name or a value, as it stands in the file from `origin` on. */
export function refuseBadBytes(text: string, { file, line = 1 }: Origin): void {
  if (!hasBadByte(text)) return;
  const linesBefore = text.split("\n").findIndex(hasBadByte);
  throw new TestEnvError(`Cannot read the file: ${NOT_UTF8}.`, { file, line: line + linesBefore });
}

export function refuseBadBytesIn(tree: Tree, file: string): void {
  if (tree.kind === "list") {
    for (const item of tree.items) refuseBadBytesIn(item, file);
  } else if (tree.kind === "table") {
    for (const [key, field] of tree.fields) {
      refuseBadBytes(key, { file, line: field.line });
      refuseBadBytesIn(field, file);
    }
  } else if (hasBadByte(tree.text)) {
    throw new TestEnvError(`Cannot read the file: ${NOT_UTF8}.`, { file, line: tree.line });
  }
}
