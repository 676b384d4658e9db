import { MASK } from "@testenv/core/internal";

const encoder = new TextEncoder();
const MASK_BYTES = encoder.encode(MASK);

function join(pieces: Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const whole = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/**
 * Masks secrets in one stream of bytes. Secrets that overlap get one mask. No place is judged until the bytes after it
 * settle the matter, so the output does not depend on how the writes are split.
 */
export class Redactor {
  /** The secrets by their first two bytes, and the same keys as a table, which is quicker to ask. */
  private readonly byPair = new Map<number, Uint8Array[]>();
  private readonly isPair = new Uint8Array(0x10000);
  private readonly firstBytes = new Set<number>();
  /** The end of the input, while it may be the start of a secret. */
  private held: Uint8Array = new Uint8Array(0);
  /** How much of `held` is under a mask that has been written. */
  private covered = 0;

  /** Each secret has two bytes or more. */
  constructor(secrets: readonly string[]) {
    for (const secret of secrets) {
      const bytes = encoder.encode(secret);
      const pair = bytes[0] << 8 | bytes[1];
      if (!this.isPair[pair]) this.byPair.set(pair, []);
      this.byPair.get(pair)!.push(bytes);
      this.isPair[pair] = 1;
      this.firstBytes.add(bytes[0]);
    }
  }

  /** Takes the next bytes, and gives what can be shown by now. */
  push(chunk: Uint8Array): Uint8Array {
    return this.scan(this.held.length === 0 ? chunk : join([this.held, chunk]), false);
  }

  /** Gives what was held back. */
  end(): Uint8Array {
    return this.scan(this.held, true);
  }

  /** The length of the longest secret at a place: 0 for none, and -1 if only more input can tell. */
  private lengthAt(data: Uint8Array, at: number, isLast: boolean): number {
    const left = data.length - at;
    if (left === 1) return !isLast && this.firstBytes.has(data[at]) ? -1 : 0;
    let longest = 0;
    for (const secret of this.byPair.get(data[at] << 8 | data[at + 1])!) {
      const most = Math.min(secret.length, left);
      let same = 2;
      while (same < most && secret[same] === data[at + same]) same++;
      if (same === secret.length) longest = Math.max(longest, same);
      else if (same === left && !isLast) return -1;
    }
    return longest;
  }

  /** The next place where a secret may start. The last byte always counts. */
  private nextStart(data: Uint8Array, at: number): number {
    const { isPair } = this;
    const last = data.length - 1;
    while (at < last && isPair[data[at] << 8 | data[at + 1]] === 0) at++;
    return at;
  }

  private scan(data: Uint8Array, isLast: boolean): Uint8Array {
    const pieces: Uint8Array[] = [];
    let done = this.covered;
    let at = this.nextStart(data, 0);
    while (at < data.length) {
      const length = this.lengthAt(data, at, isLast);
      if (length < 0) break;
      if (length > 0) {
        if (at >= done) pieces.push(data.subarray(done, at), MASK_BYTES);
        done = Math.max(done, at + length);
      }
      at = this.nextStart(data, at + 1);
    }
    if (at > done) pieces.push(data.subarray(done, at));
    this.held = new Uint8Array(data.subarray(at));
    this.covered = Math.max(0, done - at);
    return join(pieces);
  }
}
