// The patterns of `matches` and `not_matches`. One that spells out a whole value may be a secret, so it is never shown,
// and it is written down only in a sealed form.
import { checksum } from "../base/checksum.ts";
import { matchesPieces } from "../base/text.ts";
import type { Guard, SealedPiece } from "./types.ts";

const LONGEST_SHOWN_PIECE = 16;

export function isShowable({ kind, items, sealed }: Guard): boolean {
  if (kind === "hosts" || kind === "differs_from") return true;
  const isShort = (piece: string): boolean => piece.length <= LONGEST_SHOWN_PIECE;
  return !sealed && items.every((pattern) => pattern.includes("*") && pattern.split("*").every(isShort));
}

/** `not_matches` takes any letter case. */
function inCaseOf({ kind }: Guard, text: string): string {
  return kind === "not_matches" ? text.toLowerCase() : text;
}

/** The guard in a form that can still check a value, and from which no pattern can be read. */
export function seal(guard: Guard): Guard {
  if (guard.sealed || isShowable(guard)) return guard;
  const sealPiece = (piece: string): SealedPiece => ({ length: piece.length, checksum: checksum(piece) });
  const sealed = guard.items.map((pattern) => inCaseOf(guard, pattern).split("*").map(sealPiece));
  return { ...guard, items: [], sealed };
}

/** The piece's own text, if `text` has it. */
function findPiece(piece: SealedPiece, text: string): string | undefined {
  for (let at = 0; at + piece.length <= text.length; at++) {
    const found = text.slice(at, at + piece.length);
    if (checksum(found) === piece.checksum) return found;
  }
  return undefined;
}

/** The first pattern that a value fits. For a sealed guard that is an empty text. */
export function fittingPattern(guard: Guard, value: string): string | undefined {
  const text = inCaseOf(guard, value);
  for (const sealed of guard.sealed ?? []) {
    const pieces = sealed.map((piece) => findPiece(piece, text));
    if (pieces.every((piece) => piece !== undefined) && matchesPieces(pieces, text)) return "";
  }
  return guard.items.find((pattern) => matchesPieces(inCaseOf(guard, pattern).split("*"), text));
}
