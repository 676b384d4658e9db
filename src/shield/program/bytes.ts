// deno-lint-ignore-file no-node-globals -- this code also runs from its text, which can import nothing

/** FNV-1a. */
export function checksumOfBytes(bytes: Uint8Array): number {
  let sum = 0x811c9dc5;
  for (let at = 0; at < bytes.length; at++) sum = Math.imul(sum ^ bytes[at], 0x01000193);
  return sum >>> 0;
}

/** An encoding in which these bytes come back as they are. Only the lines matter, so a wrong letter does no harm. */
export function losslessEncoding(bytes: Buffer): "utf8" | "utf16le" | "latin1" {
  const isWide = (bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0;
  if (isWide && bytes.length % 2 === 0) return "utf16le";
  return Buffer.from(bytes.toString()).equals(bytes) ? "utf8" : "latin1";
}

/** The bytes that a function of node:fs reads or writes as `data`. It gives nothing for a stream and its like. */
export function bytesOf(data: unknown, encoding: BufferEncoding | undefined): Buffer | undefined {
  if (typeof data === "string") return Buffer.from(data, encoding);
  return ArrayBuffer.isView(data) ? Buffer.from(data.buffer, data.byteOffset, data.byteLength) : undefined;
}
