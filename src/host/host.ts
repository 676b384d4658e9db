import type { FileSystem } from "./file_system.ts";

/** The path that stands for standard input. */
export const STDIN = "-";

export interface Environment {
  get(name: string): string | undefined;
  /** `undefined` unsets. */
  set(name: string, value: string | undefined): void;
  /** Every name. */
  names(): string[];
  /** A copy of every variable. It is slow, so the common path does without. */
  snapshot(): Record<string, string | undefined>;
  /** Whether the variable, or without a name the whole environment, can be used with no error and no prompt. */
  allows(name?: string): boolean;
}

/** A folder counts as missing. A stream can be read only once. */
export type FileKind = "file" | "stream" | "missing";

export type OutputStream = "stdout" | "stderr";

/** All that the core knows of the runtime. Paths are absolute. What fails throws a `TestEnvError`. */
export interface Host {
  readonly platform: string;
  readonly pid: number;
  readonly env: Environment;
  /** The real environment, where `env` is a sandbox's copy. Child processes and the time zone follow this one. */
  readonly outerEnv?: Environment;
  /** `process.env`, where `env` is not. A test can put a copy in its place. */
  readonly processEnv?: Environment;
  /** The object that `process.env` is, which a test can replace. */
  readonly envObject: { get(): object; set(object: object): void };
  /** A thread has its own copy of the environment, which the time zone and the home folder do not follow. */
  readonly isThread?: boolean;
  cwd(): string;
  /** The names in a folder, or `undefined` when the runtime's permissions forbid a look. Never prompts. */
  list(folder: string): string[] | undefined;
  kind(path: string): FileKind;
  /** What changes when the file does. It is empty for a file that is missing or may not be read, and never throws. */
  stamp(path: string): string;
  /** What is the same for each path and link to one file or folder, if that can be seen. It never prompts or throws. */
  fileId(path: string): string | undefined;
  /** Reads a file or `STDIN` to its end, or until it has more than `limit` bytes. */
  read(path: string, limit: number): Uint8Array;
  isTerminal(stream: "stdin" | OutputStream): boolean;
  /** It is done when it returns. A reader that has gone away, as `head` does, is no error. */
  print(stream: OutputStream, text: string): void;
  exit(code: number): never;
  /** Calls `listener` as the process or thread ends, after the exit handlers that others have added. */
  onExit(listener: () => void): void;
  /** A file below Linux's /proc. It never prompts or throws. */
  proc(path: string): string | undefined;
  /** The file system, where `folder` may be written to. */
  writable(folder: string): FileSystem | undefined;
  /** Holds a lock on a file until the result is called, or the process ends. Only Deno can. */
  lock?(path: string): () => void;
  /** Whether nobody holds a lock on a file. It says no if it cannot tell. */
  isUnlocked?(path: string): boolean;
  /** The variables that the runtime or the runner set by itself, most from `.env` files. */
  autoloaded?(): Map<string, Autoloaded>;
}

export interface Autoloaded {
  readonly value: string;
  /** The file that the value is from. */
  readonly path?: string;
  /** The value that it replaced. */
  readonly hidden?: string;
  /** It was loaded for all that this process starts too, and not only by this process's own runtime. */
  readonly isByLauncher?: boolean;
}

/** Reads a variable that testenv can do without. */
export function peek(env: Environment, name: string): string | undefined {
  return env.allows(name) ? env.get(name) : undefined;
}

/** The spelling by which the system tells names apart. */
export function nameKey(platform: string): (name: string) => string {
  return platform === "win32" ? (name) => name.toUpperCase() : (name) => name;
}

export function environmentsOf(host: Host): Environment[] {
  const second = host.outerEnv ?? host.processEnv;
  return second ? [host.env, second] : [host.env];
}

/** New values by name. `undefined` unsets. */
export type Changes = ReadonlyMap<string, string | undefined>;

/** Writes to the environment, and to the real one behind a sandbox's copy. */
export function write(host: Host, changes: Changes): void {
  for (const [name, value] of changes) {
    host.env.set(name, value);
    host.outerEnv?.set(name, value);
  }
}

/** The environment as it will be once `changes` are written. It is only for reading. */
export function withChanges(host: Host, changes: Changes): Pick<Environment, "get" | "names"> {
  const key = nameKey(host.platform);
  const byKey = host.platform === "win32"
    ? new Map(Array.from(changes, ([name, value]) => [key(name), value]))
    : changes;
  return {
    get: (name) => byKey.has(key(name)) ? byKey.get(key(name)) : host.env.get(name),
    names() {
      const untouched = host.env.names().filter((name) => !byKey.has(key(name)));
      const written = [...changes.keys()].filter((name) => changes.get(name) !== undefined);
      return [...untouched, ...written];
    },
  };
}

/** The environment as it is now, for reading later. Where Deno allows no copy, it is the environment itself. */
export function frozenCopy({ env, platform }: Host): Environment {
  if (!env.allows()) return env;
  const key = nameKey(platform);
  const copy = env.snapshot();
  const byKey = new Map(Object.entries(copy).map(([name, value]) => [key(name), value]));
  return { ...env, get: (name) => byKey.get(key(name)), names: () => Object.keys(copy), snapshot: () => copy };
}

export function printWarning(host: Host, message: string): void {
  host.print("stderr", `testenv: warning: ${message}\n`);
}

export function hasColor(host: Host, stream: OutputStream): boolean {
  return host.isTerminal(stream) && !peek(host.env, "NO_COLOR") && peek(host.env, "TERM") !== "dumb";
}
