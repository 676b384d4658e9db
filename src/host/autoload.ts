import { MAX_FILE_BYTES } from "../base/limits.ts";
import { sharedState } from "../base/shared_state.ts";
import { type Autoloaded, type Host, nameKey } from "./host.ts";
import { decodeText } from "./io.ts";
import { pathsFor } from "./paths.ts";

// Bun's syntax, not ours: it also takes "NAME: value".
const ASSIGNMENT = /^[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*[=:][ \t]*(.*)/gm;

/** Whether Bun can have made `value` of the rest of a line. Where it expands or unescapes, anything can come out. */
function canGive(written: string, value: string): boolean {
  if (written.includes("$") || written.includes("\\")) return true;
  const quote = written[0];
  if (quote !== '"' && quote !== "'" && quote !== "`") return written.split("#", 1)[0].trim() === value;
  return written.trimEnd() === value ||
    (value.includes("\n") ? written.slice(1) === value.split("\n", 1)[0] : written.startsWith(quote + value + quote));
}

function readText(host: Host, path: string): string | undefined {
  try {
    return host.kind(path) === "file" ? decodeText(host.read(path, MAX_FILE_BYTES)) : undefined;
  } catch {
    return undefined;
  }
}

/** As Linux gives it, with a NUL before each name. A worker of --parallel starts with what its parent loaded. */
function environmentAtStart(host: Host, parentPid: number): string {
  const of = (pid: number): string => `\0${readText(host, `/proc/${pid}/environ`) ?? ""}`;
  const own = of(host.pid);
  return own.includes("\0BUN_TEST_WORKER_ID=") ? of(parentPid) : own;
}

/**
 * Finds what Bun took from `.env` files before any code ran. Bun keeps no record, so a variable counts when a file
 * gives its value and, where the system can tell, the process was not started with it.
 */
export function findAutoloaded(host: Host, folder: string, parentPid: number): Map<string, Autoloaded> {
  const found = new Map<string, Autoloaded>();
  const nodeEnv = host.env.get("NODE_ENV");
  const mode = nodeEnv === "test" || nodeEnv === "production" ? nodeEnv : "development";
  const present = host.list(folder) ?? [];
  const files = [".env", `.env.${mode}`, ".env.local", `.env.${mode}.local`]
    .filter((name) => present.includes(name) && !(mode === "test" && name === ".env.local"));
  let atStart: string | undefined;
  for (const file of files) {
    const path = pathsFor(host.platform).resolve(folder, file);
    const text = readText(host, path) ?? "";
    for (let line; (line = ASSIGNMENT.exec(text));) {
      const name = line[1];
      const value = host.env.get(name);
      // `bun test` sets NODE_ENV by itself.
      if (value === undefined || (name === "NODE_ENV" && mode === "test") || !canGive(line[2], value)) continue;
      atStart ??= environmentAtStart(host, parentPid);
      if (!atStart.includes(`\0${name}=`)) found.set(name, { value, path });
    }
  }
  return found;
}

/** For each variable, the scopes of `withEnv` and its like that hold it. */
export function scopeClaims<T>(): Map<string, T[]> {
  return sharedState("scopes", () => new Map());
}

/** What the runtime loaded from `.env` files by itself, and nothing has set since. */
export function stillAutoloaded(host: Host): Map<string, Autoloaded> {
  const still = new Map<string, Autoloaded>();
  host.autoloaded?.().forEach((loaded, name) => {
    const isOurs = writtenBySetup().has(name) || scopeClaims().has(nameKey(host.platform)(name));
    if (!isOurs && host.env.get(name) === loaded.value) {
      still.set(name, loaded);
    }
  });
  return still;
}

/** What a setup has written is no longer the runtime's own doing, whatever its value. */
export const writtenBySetup = (): Set<string> => sharedState("written", () => new Set());
