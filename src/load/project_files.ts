// The project's env files are those that a loader may read, whether the config names them or not.
import { MAX_FILE_BYTES } from "../base/limits.ts";
import { TestEnvError } from "../base/error.ts";
import { decode } from "../formats/decode.ts";
import { isProjectEnvFile } from "../host/autoload.ts";
import type { Host } from "../host/host.ts";
import { checksumOfBytes } from "../shield/program/bytes.ts";
import type { Load } from "./types.ts";

export interface ProjectFile {
  readonly path: string;
  readonly text: string;
  readonly checksum: number;
}

/** A pipe is not one of them. The config need not name the file, so nothing that is wrong with it is an error. */
export function readProjectFile(host: Host, path: string): ProjectFile | undefined {
  try {
    // Under Deno, only the first of these never prompts.
    if (host.stamp(path) === "" || host.kind(path) !== "file") return undefined;
    const bytes = host.read(path, MAX_FILE_BYTES);
    return bytes.length > MAX_FILE_BYTES ? undefined : { path, text: decode(bytes), checksum: checksumOfBytes(bytes) };
  } catch (error) {
    if (error instanceof TestEnvError) return undefined;
    throw error;
  }
}

/** Those in the current folder, the config's folder and the test's package, and those that `differs_from` names. */
export function projectFilePaths({ instructions, reader: { host, paths, cwd }, variables }: Load): string[] {
  const found: string[] = [];
  for (const folder of new Set([cwd, ...instructions.projectFolders])) {
    const names = host.list(folder)?.filter(isProjectEnvFile) ?? [];
    found.push(...names.sort().map((name) => paths.resolve(folder, name)));
  }
  for (const { root, items } of variables.guards.filter(({ kind }) => kind === "differs_from")) {
    found.push(...items.map((item) => paths.resolve(root, item)));
  }
  return [...new Set(found)];
}
