import { TestEnvError, type Warn } from "../base/error.ts";
import { decodeText, encodeText } from "../host/io.ts";

// Bytes 0x80 to 0x9f; the rest equal their code points. Node 20's decoder of this name gives Latin-1.
const WINDOWS_1252 = "\u20ac\x81\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152\x8d\u017d\x8f" +
  "\x90\u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a\u0153\x9d\u017e\u0178";

/** Which byte of each UTF-16 unit is the high one, or `undefined` for another encoding. */
function utf16HighByte(bytes: Uint8Array): number | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 1;
  // Two zeros start big-endian UTF-32, which is refused by name later.
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] === 0)) return 0;
  if (bytes.length % 2 !== 0 || !bytes.includes(0)) return undefined;
  // With no mark, ASCII shows it: every other byte is zero. One stray NUL in UTF-8 does not pass for that.
  const zeros = [0, 0];
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === 0) zeros[at % 2]++;
  const high = zeros[1] > zeros[0] ? 1 : 0;
  const startsWithAscii = bytes[high] === 0 && bytes[1 - high] !== 0;
  const startsWithWideName = zeros[high] >= 2 && (bytes[0] > 0x7f || bytes[1] > 0x7f) && zeros[high] * 8 > bytes.length;
  return startsWithAscii || startsWithWideName ? high : undefined;
}

function decodeUtf16(bytes: Uint8Array, highByte: number, file: string): string {
  const isUtf32 = bytes.length >= 4 && bytes[2 * highByte] === 0 && bytes[2 * highByte + 1] === 0;
  try {
    if (!isUtf32) return decodeText(bytes, highByte ? "utf-16le" : "utf-16be", true);
  } catch {
    // Reported below.
  }
  const cause = isUtf32 ? "it is UTF-32" : "it starts as UTF-16 but does not go on as that";
  throw new TestEnvError(`Cannot read the file: ${cause}. Save it as UTF-8.`, { file });
}

/** How long a UTF-8 sequence is by its first byte, which is not ASCII. It is 0 for a byte that starts none. */
function announcedLength(first: number): number {
  if (first < 0xc2) return 0;
  if (first < 0xe0) return 2;
  if (first < 0xf0) return 3;
  return first < 0xf5 ? 4 : 0;
}

/** The length of the UTF-8 sequence at `at`, or 0 when there is none. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const first = bytes[at];
  const second = bytes[at + 1];
  if (first < 0x80) return 1;
  const length = announcedLength(first);
  for (let next = 1; next < length; next++) if ((bytes[at + next] & 0xc0) !== 0x80) return 0;
  const outOfRange = (first === 0xe0 && second < 0xa0) || (first === 0xed && second > 0x9f) ||
    (first === 0xf0 && second < 0x90) || (first === 0xf4 && second > 0x8f);
  return outOfRange ? 0 : length;
}

/** Keeps what is UTF-8, since a file that two editors touched has both encodings. */
function decodeMixed(bytes: Uint8Array, file: string, warn: Warn): string {
  const encoded = Array.from(
    { length: 128 },
    (_, index) => encodeText(WINDOWS_1252[index] ?? String.fromCharCode(index + 0x80)),
  );
  const utf8 = new Uint8Array(bytes.length * 3);
  let size = 0;
  let firstBad = -1;
  for (let at = 0; at < bytes.length;) {
    const end = at + sequenceLength(bytes, at);
    if (end > at) {
      for (; at < end; at++) utf8[size++] = bytes[at];
    } else {
      if (firstBad < 0) firstBad = at;
      for (const byte of encoded[bytes[at] - 0x80]) utf8[size++] = byte;
      at++;
    }
  }
  if (firstBad < 0) return decodeText(bytes);
  const line = decodeText(bytes.subarray(0, firstBad)).split(/\r\r?\n|\r|\n/).length;
  warn("The file is not UTF-8, so it was read as Windows-1252. Save it as UTF-8.", { file, line });
  return decodeText(utf8.subarray(0, size));
}

/** Decodes bytes that are not plain UTF-8. */
function decodeOther(bytes: Uint8Array, file: string, warn: Warn): string {
  const highByte = utf16HighByte(bytes);
  return highByte === undefined ? decodeMixed(bytes, file, warn) : decodeUtf16(bytes, highByte, file);
}

/** Gives every line the same end, and drops a byte-order mark and DOS's end-of-file mark. */
export function normalize(text: string): string {
  if (text.charCodeAt(0) === 0xfeff) text = text.slice(1);
  if (text.charCodeAt(text.length - 1) === 0x1a) text = text.slice(0, -1);
  // "\r\r\n" is a line end that was converted twice.
  return text.includes("\r") ? text.replace(/\r\r?\n|\r/g, "\n") : text;
}

/** Turns a file's bytes into text with "\n" line ends, however it was saved. */
export function decode(bytes: Uint8Array, file: string, warn: Warn): string {
  const text = decodeText(bytes);
  // Read as UTF-8, UTF-16 has NULs, and any other encoding has replacement characters.
  return normalize(text.includes("\0") || text.includes("\ufffd") ? decodeOther(bytes, file, warn) : text);
}
