import { MAX_FILE_BYTES } from "../base/limits.ts";
import { sharedState } from "../base/shared_state.ts";
import { matchesPieces } from "../base/text.ts";
import { type Autoloaded, type Host, nameKey, peek } from "./host.ts";
import { decodeText } from "./io.ts";
import { pathsFor } from "./paths.ts";

// Other loaders keep no record of what they set, so it is told by comparing the environment with their files.

// Their syntax, not ours: it also takes "NAME: value".
const ASSIGNMENT = /^[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*[=:][ \t]*(.*)/gm;

/** Whether a loader can have made `value` of the rest of a line. What it expands or unescapes can become anything. */
function canGive(written: string, value: string): boolean {
  const quoted = /^(["'`])(.*?)(\1\s*(#.*)?)?$/.exec(written);
  // A quote that stays open goes on in the next line.
  if (quoted && !quoted[3] && value.includes("\n")) value = value.slice(0, value.indexOf("\n"));
  const texts = [written.trimEnd(), quoted ? quoted[2] : written.split("#", 1)[0].trimEnd()];
  return texts.some((text) => matchesPieces(text.split(/\$\{.*\}|\$\w*|\\./), value));
}

/** The variables that have the value which a file in one of `folders` gives them. */
export function givenByFiles(
  host: Host,
  folders: string[],
  isLoaded: (name: string) => boolean,
): Map<string, Autoloaded> {
  const found = new Map<string, Autoloaded>(), paths = pathsFor(host.platform);
  for (const folder of new Set(folders)) {
    for (const file of host.list(folder)?.filter(isLoaded).sort() ?? []) {
      const path = paths.resolve(folder, file), text = readText(host, path) ?? "";
      for (let line; (line = ASSIGNMENT.exec(text));) {
        const value = peek(host.env, line[1]);
        if (value !== undefined && canGive(line[2], value)) found.set(line[1], { value, path });
      }
    }
  }
  return found;
}

/** The text of a regular file, where there is one that may be read. */
export function readText(host: Host, path: string): string | undefined {
  try {
    return host.stamp(path) && host.kind(path) === "file" ? decodeText(host.read(path, MAX_FILE_BYTES)) : undefined;
  } catch {
    return undefined;
  }
}

/** The value that a process was started with. Only Linux tells. */
export function startedWith(host: Host, pid: number): (name: string) => string | undefined {
  let all: string | undefined;
  return (name) => {
    const at = (all ??= `\0${host.proc(`${pid}/environ`) ?? ""}\0`).indexOf(`\0${name}=`);
    return at < 0 ? undefined : all.slice(at + name.length + 2, all.indexOf("\0", at + 1));
  };
}

/** What a loader took from the usual files for `modes`, in the process `pid`, which this one is or was started by. */
export function findAutoloaded(host: Host, folders: string[], modes: string[], pid: number): Map<string, Autoloaded> {
  const files = modes.flatMap((
    mode,
  ) => [".env", `.env.${mode}`, `.env.${mode}.local`, mode !== "test" && ".env.local"]);
  const found = givenByFiles(host, folders, (name) => files.includes(name)), atStart = startedWith(host, pid);
  // A runner sets NODE_ENV by itself.
  for (const [name, { value }] of found) {
    if (atStart(name) !== undefined || (name === "NODE_ENV" && value === "test")) found.delete(name);
  }
  return found;
}

/** For each variable, the scopes of `withEnv` and its like that hold it. */
export function scopeClaims(): Map<string, unknown[]> {
  return sharedState("scopes", () => new Map());
}

export function isStillAutoloaded(host: Host, name: string, { value }: Autoloaded): boolean {
  const isOurs = writtenBySetup().has(name) || scopeClaims().has(nameKey(host.platform)(name));
  return !isOurs && host.env.get(name) === value;
}

/** What another loader set, and nothing has set since. */
export function stillAutoloaded(host: Host): Map<string, Autoloaded> {
  const all = host.autoloaded?.();
  return new Map(all && [...all].filter(([name, loaded]) => isStillAutoloaded(host, name, loaded)));
}

/** What a setup has written is no longer the runtime's own doing, whatever its value. */
export const writtenBySetup = (): Set<string> => sharedState("written", () => new Set());
