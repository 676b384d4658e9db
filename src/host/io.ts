import { TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { builtin } from "./builtin.ts";

/** Jest's jsdom environment has no global text codecs. */
function codecs(): Pick<typeof globalThis, "TextDecoder" | "TextEncoder"> {
  return typeof TextDecoder === "function" && typeof TextEncoder === "function"
    ? { TextDecoder, TextEncoder }
    : builtin("node:util") as never;
}

/** As other loaders read a file, which is always as UTF-8. */
export function decodeText(bytes: Uint8Array): string {
  return new (codecs().TextDecoder)().decode(bytes);
}

export function encodeText(text: string): Uint8Array {
  return new (codecs().TextEncoder)().encode(text);
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Waits out a pipe that is not ready. Another process may have left it non-blocking. */
function whenReady(transfer: () => number): number {
  while (true) {
    try {
      return transfer();
    } catch (error) {
      const { code, name } = error as { code?: string; name?: string };
      // Windows reports the end of a pipe as an error.
      if (code === "EOF") return 0;
      if (code !== "EAGAIN" && code !== "EINTR" && name !== "WouldBlock") throw error;
      sleep(5);
    }
  }
}

/** Calls `read` until it gives nothing, or there are more than `limit` bytes. */
export function readAll(read: (into: Uint8Array) => number, limit: number): Uint8Array {
  let buffer = new Uint8Array(16_384);
  let size = 0;
  while (size <= limit) {
    if (size === buffer.length) {
      const larger = new Uint8Array(Math.min(size * 4, limit + 1));
      larger.set(buffer);
      buffer = larger;
    }
    const count = whenReady(() => read(buffer.subarray(size)));
    if (count === 0) break;
    size += count;
  }
  return buffer.subarray(0, size);
}

export function writeAll(write: (bytes: Uint8Array) => number, text: string): void {
  const bytes = encodeText(text);
  try {
    for (let done = 0; done < bytes.length;) done += whenReady(() => write(bytes.subarray(done)));
  } catch (error) {
    // Nobody is listening, and there is nowhere else to say so.
    if (!["EPIPE", "ECONNRESET", "EBADF"].includes((error as { code?: string }).code ?? "")) throw error;
  }
}

/** Whether a file system error only means that nothing is there. */
export function isMissing(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes((error as { code?: string }).code ?? "");
}

export function unreadable(path: string, error: unknown): TestEnvError {
  const { code, name } = error as { code?: string; name?: string };
  return new TestEnvError(
    `Cannot read ${printable(path)}: the system answered ${code ?? name}. Check the path and its permissions.`,
  );
}
