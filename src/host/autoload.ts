import { MAX_FILE_BYTES } from "../base/limits.ts";
import { sharedState } from "../base/shared_state.ts";
import { matchesPieces } from "../base/text.ts";
import { type Autoloaded, type Environment, type Host, nameKey, peek } from "./host.ts";
import { decodeText } from "./io.ts";
import { pathsFor } from "./paths.ts";

// Other loaders keep no record of what they set, so it is told by comparing the environment with their files.

// Their syntax, not ours: it also takes "NAME: value".
const ASSIGNMENT = /^[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*[=:][ \t]*(.*)/gm;

const SAMPLE_FILE = /(?:^|[._-])(examples?|samples?|templates?|dist|schema|tpl|tmpl)(?![a-z])/i;
const CODE_OR_DATA = /\.(?:[cm]?[jt]sx?|json[c5]?|toml|ya?ml|md|map|snap)$/i;

/** Whether a loader may read a file of this name. One such as `.env.example` is only a sample. */
export function isProjectEnvFile(name: string): boolean {
  const isNamedSo = name.startsWith(".env.") || name.endsWith(".env") || name.startsWith(".dev.vars");
  return isNamedSo && !SAMPLE_FILE.test(name) && !CODE_OR_DATA.test(name);
}

/** Whether a loader can have made `value` of a value's text in a file. */
type CanGive = (text: string, value: string) => boolean;

/** For a loader that ran before the setup. Its references had values that are gone now, so they can be anything. */
function canExpandTo(text: string, value: string): boolean {
  return matchesPieces(text.split(/\$\{.*\}|\$\w*|\\./), value);
}

/** For a loader that has just run. It kept its references as text, or gave them the values that they have now. */
function isOrExpandsTo(env: Environment, text: string, value: string): boolean {
  const expanded = text.replace(
    /(?<!\\)\$(?:\{(\w+)(?::?-([^}]*))?\}|(\w+))/g,
    (_, braced?: string, fallback = "", bare = "") => peek(env, braced ?? bare) || fallback,
  );
  return [text, expanded].some((each) => matchesPieces(each.split(/\\./), value));
}

/** `written` is the rest of a line, with its quotes and its comment. */
function lineGives(written: string, value: string, canGive: CanGive): boolean {
  const quoted = /^(["'`])(?<text>.*?)(?<end>\1\s*(#.*)?)?$/.exec(written)?.groups;
  // A quote that stays open goes on in the next line.
  const firstLine = quoted && !quoted.end ? value.split("\n", 1)[0] : value;
  const bare = quoted ? quoted.text : written.split("#", 1)[0].trimEnd();
  return canGive(written.trimEnd(), firstLine) || canGive(bare, firstLine);
}

/** The variables that have the value which a file in one of `folders` gives them. */
function givenByFiles(
  host: Host,
  folders: readonly string[],
  isLoaded: (name: string) => boolean,
  canGive: CanGive,
): Map<string, Autoloaded> {
  const paths = pathsFor(host.platform);
  const found = new Map<string, Autoloaded>();
  for (const folder of new Set(folders)) {
    const files = host.list(folder)?.filter(isLoaded).sort() ?? [];
    for (const file of files) {
      const path = paths.resolve(folder, file);
      const text = readText(host, path) ?? "";
      for (const [, name, written] of text.matchAll(ASSIGNMENT)) {
        const value = peek(host.env, name);
        if (value !== undefined && lineGives(written, value, canGive)) found.set(name, { value, path });
      }
    }
  }
  return found;
}

/** The variables that a module, as by `dotenv.config()`, may have taken from an env file in one of `folders`. */
export function loadedByModules(
  host: Host,
  folders: readonly string[],
  isLoaded: (name: string) => boolean = isProjectEnvFile,
): Map<string, Autoloaded> {
  return givenByFiles(host, folders, isLoaded, (text, value) => isOrExpandsTo(host.env, text, value));
}

/** Whether an env file here or beside the config has `value` as the start of a URL's login, with a "#" next. */
export function isCutAtHash(host: Host, configPath: string | undefined, value: string): boolean {
  const paths = pathsFor(host.platform);
  const folders = configPath === undefined ? [host.cwd()] : [host.cwd(), paths.dirname(configPath)];
  return folders.some((folder) => {
    const files = host.list(folder)?.filter(isProjectEnvFile) ?? [];
    const texts = files.map((file) => readText(host, paths.resolve(folder, file)) ?? "");
    const afterHashes = texts.flatMap((text) => text.split(`${value}#`).slice(1));
    return afterHashes.some((rest) => /^\S*@/.test(rest));
  });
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
    all ??= `\0${host.proc(`${pid}/environ`) ?? ""}\0`;
    const at = all.indexOf(`\0${name}=`);
    return at < 0 ? undefined : all.slice(at + name.length + 2, all.indexOf("\0", at + 1));
  };
}

export function usualFiles(mode: string): string[] {
  const files = [".env", `.env.${mode}`, `.env.${mode}.local`];
  return mode === "test" ? files : [...files, ".env.local"];
}

/** What a loader took from the usual files for `modes`, in the process `pid`, which this one is or was started by. */
export function findAutoloaded(host: Host, folders: string[], modes: string[], pid: number): Map<string, Autoloaded> {
  const files = modes.flatMap(usualFiles);
  const found = givenByFiles(host, folders, (name) => files.includes(name), canExpandTo);
  const atStart = startedWith(host, pid);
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
export function writtenBySetup(): Set<string> {
  return sharedState("written", () => new Set());
}
