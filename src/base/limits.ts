import { type Origin, TestEnvError } from "./error.ts";
import { quote } from "./text.ts";

const MIB = 1024 * 1024;
export const MAX_FILE_BYTES = 16 * MIB;
export const MAX_VALUE_BYTES = MIB;
export const MAX_TOTAL_BYTES = 64 * MIB;
export const MAX_DEPTH = 32;
/** The system's own `setenv` is quadratic. */
export const MAX_VARIABLES = 10_000;
/** Linux starts no process that has a longer `NAME=value`. */
export const MAX_SPAWNABLE_BYTES = 128 * 1024;

/** The size in UTF-8. Only text that is long enough to matter to a limit is measured exactly. */
export function sizeOf(text: string): number {
  let size = text.length;
  if (size * 3 < MAX_SPAWNABLE_BYTES) return size;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 0x7f) size += code < 0x800 || (code >= 0xd800 && code <= 0xdfff) ? 1 : 2;
  }
  return size;
}

export function checkFileSize(bytes: number, file: string): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new TestEnvError("Cannot read the file: it is past the limit of 16 MiB. Check that it is the right one.", {
    file,
  });
}

export function checkValueSize(bytes: number, name: string, origin?: Origin): void {
  if (bytes <= MAX_VALUE_BYTES) return;
  throw new TestEnvError(
    `Cannot set ${quote(name)}: its value is past the limit of 1 MiB. Keep the data in a file and set its path.`,
    origin,
  );
}

export function checkTotalSize(bytes: number, origin: Origin): void {
  if (bytes <= MAX_TOTAL_BYTES) return;
  throw new TestEnvError(
    "Cannot go on: the values and env files together are past the limit of 64 MiB. Load fewer or smaller values.",
    origin,
  );
}

export function checkDepth(depth: number, what: string, origin: () => Origin): void {
  if (depth <= MAX_DEPTH) return;
  throw new TestEnvError(`Cannot read ${what}: the nesting is past the limit of 32 levels. Flatten it.`, origin());
}

/** Refuses what no system's environment can hold. */
export function checkVariable(name: string, value: string, origin?: Origin): void {
  if (name === "" || name.includes("=") || name.includes("\0")) {
    // What follows "=" may be a value, so it is not shown.
    const shown = quote(name.replace(/=[^]+/, "=…"));
    throw new TestEnvError(`Cannot set ${shown}: a name cannot be empty, or hold "=" or NUL. Rename it.`, origin);
  }
  if (value.includes("\0") || !value.isWellFormed()) {
    throw new TestEnvError(
      `Cannot set ${quote(name)}: a value cannot hold NUL or half a surrogate pair. Encode it, as Base64 for example.`,
      origin,
    );
  }
}
