import type { Warn } from "../base/error.ts";
import { checkFileSize, checkTotalSize, MAX_FILE_BYTES, MAX_TOTAL_BYTES } from "../base/limits.ts";
import { type FileKind, type Host, STDIN } from "../host/host.ts";
import { type Paths, pathsFor } from "../host/paths.ts";
import { decode, refuseNul } from "./decode.ts";

/** A file that testenv looked at, and what came of it. */
export interface TriedFile {
  /** The path, relative to the current folder. */
  readonly file: string;
  /**
   * `config` and `loaded` (an env file) were used. `skipped` has a placeholder that is not set. `no section` is a file,
   * and `no config` a folder, that the search passed.
   */
  readonly status: "config" | "loaded" | "missing" | "skipped" | "no section" | "no config";
}

const STDIN_NAMES = [STDIN, "/dev/stdin", "/dev/fd/0"];

/** Reads the files of one load as text, within the limits, and remembers what it tried. */
export class Reader {
  readonly host: Host;
  readonly warn: Warn;
  readonly paths: Paths;
  readonly cwd: string;
  readonly tried: TriedFile[] = [];
  /** What to show in place of a path that was built from a secret. */
  readonly aliases: Map<string, string> = new Map();
  /** The text of each stream that has been read, by path. */
  readonly streams: Map<string, string>;
  private bytesRead = 0;

  /** `streams` is for a caller that loads more than once. */
  constructor(host: Host, warn: Warn, streams: Map<string, string> = new Map()) {
    this.streams = streams;
    this.host = host;
    this.warn = warn;
    this.paths = pathsFor(host.platform);
    this.cwd = host.cwd();
  }

  /** The absolute path of an env file, or `STDIN`. /dev/stdin cannot be opened when it is a socket, or under Deno. */
  locate(folder: string, path: string): string {
    return STDIN_NAMES.includes(path) ? STDIN : this.paths.resolve(folder, path);
  }

  /** A path as messages show it. */
  nameOf(path: string): string {
    path = this.aliases.get(path) ?? path;
    if (path === STDIN) return "<stdin>";
    return path.startsWith("/dev/fd/") ? path : this.paths.relative(this.cwd, path);
  }

  kind(path: string): FileKind {
    if (path === STDIN || this.streams.has(path)) return "stream";
    return path === "/dev/null" ? "file" : this.host.kind(path);
  }

  record(path: string, status: TriedFile["status"]): void {
    this.tried.push({ file: this.nameOf(path), status });
  }

  streamText(path: string): string {
    if (!this.streams.has(path)) this.streams.set(path, this.text(path));
    return this.streams.get(path)!;
  }

  text(path: string): string {
    const bytes = this.host.read(path, MAX_FILE_BYTES);
    checkFileSize(bytes.length, this.nameOf(path));
    const text = this.counted(bytes, path);
    refuseNul(text, this.nameOf(path));
    return text;
  }

  /** For a file that may not be for us, and so may be anything, and larger than ours may be. */
  uncheckedText(path: string): string {
    return this.counted(this.host.read(path, MAX_TOTAL_BYTES), path);
  }

  private counted(bytes: Uint8Array, path: string): string {
    this.bytesRead += bytes.length;
    checkTotalSize(this.bytesRead, { file: this.nameOf(path) });
    return decode(bytes);
  }
}
