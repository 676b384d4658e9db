import { locate, type Warn } from "../base/error.ts";
import { checkFileSize, checkTotalSize, checkValueSize, MAX_VALUE_BYTES, sizeOf } from "../base/limits.ts";
import { looksSecret } from "../base/secret_names.ts";
import { normalize } from "../formats/decode.ts";
import { ENCRYPTED, publicKeysIn, readDotenv } from "../formats/dotenv.ts";
import type { Part, Reference } from "../formats/template.ts";
import { expand, type Target, type Value } from "../resolve/expand.ts";
import { StandIns } from "../resolve/stand_ins.ts";
import { UnsetNames } from "../resolve/unset_names.ts";

/** Options for {@linkcode parseDotenv}. */
export interface ParseDotenvOptions {
  /** Values for references that the text does not set itself. There are none by default. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** The name that messages show; `.env` by default. */
  readonly file?: string;
  /** Called with each warning, such as for a line that assigns nothing. Without it, warnings are dropped. */
  readonly onWarning?: (warning: string) => void;
}

/**
 * Reads the text of an env file. It neither reads nor changes the environment.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseDotenv } from "@testenv/core";
 *
 * assert.deepEqual(parseDotenv("HOST=db\nURL=pg://${HOST} # a note\nPASS=pa$sword"), {
 *   HOST: "db",
 *   URL: "pg://db",
 *   PASS: "pa$sword",
 * });
 * ```
 *
 * @param text The file's content.
 * @param options Outside values, and where warnings go.
 * @returns The values by name, without those that dotenvx has encrypted.
 * @throws {TestEnvError} For an assignment that cannot be read, such as one with an open quote, `${NAME:?why}` with no
 * value, another value that would stand in for an encrypted one, a NUL, or a text past a limit.
 */
export function parseDotenv(text: string, options: ParseDotenvOptions = {}): Record<string, string> {
  const { env = {}, file = ".env", onWarning } = options;
  const warn: Warn = (message, origin) => onWarning?.(locate(message, origin));
  checkFileSize(text.length, file);
  const lines = normalize(text);
  const hasDotenvxRun = publicKeysIn(lines).some(({ name, value }) => env[name] === value);
  // With no prototype while it is filled, "__proto__" and "toString" are names like any other.
  const values: Record<string, string> = Object.create(null);
  const unsetNames = new UnsetNames();
  const standIns = new StandIns();
  let totalSize = 0;

  function lookup({ name }: Pick<Reference, "name">): Value | undefined {
    standIns.refuse(name);
    const found: unknown = values[name] ?? env[name];
    return typeof found === "string" ? { text: found } : undefined;
  }

  function expanded(name: string, parts: readonly Part[], line: number): string {
    const target = { name, origin: { file, line } };
    const onUnset = unsetNames.listenerFor(target, parts, looksSecret, () => []);
    const value = expand(parts, target, { lookup, onUnset }).text;
    totalSize += sizeOf(value);
    checkTotalSize(totalSize, target.origin);
    return value;
  }

  function leaveEncrypted(target: Target): void {
    const { name } = target;
    const outside: unknown = env[name];
    const hasOutside = typeof outside === "string" && !outside.startsWith(ENCRYPTED);
    if (hasOutside && hasDotenvxRun) delete values[name];
    else if (hasOutside || name in values) standIns.add(name, target);
    else unsetNames.noteEncrypted(target);
  }

  readDotenv(lines, file, warn, (name, template, line) => {
    if (template === undefined) return leaveEncrypted({ name, origin: { file, line } });
    const value = typeof template === "string" ? template : expanded(name, template, line);
    values[name] = value;
    standIns.delete(name);
    // A character takes at most three bytes, so a shorter value need not be measured.
    if (value.length * 3 > MAX_VALUE_BYTES) checkValueSize(sizeOf(value), name, { file, line });
    unsetNames.noteSet(name, file, line);
  });
  standIns.refuseAny();
  unsetNames.warn(warn);
  return Object.setPrototypeOf(values, Object.prototype);
}
