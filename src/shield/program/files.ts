// What a read of a shielded file gives, and what a write of one puts on the disk.
// deno-lint-ignore-file no-node-globals no-process-global -- this code also runs from its text, which can import nothing
import type { Served, ShieldedFile, ShieldState, Variables } from "../types.ts";
import { checksumOfBytes } from "./bytes.ts";
import { withHiddenLines } from "./mend.ts";
import { viewOf } from "./view.ts";

export function variablesOf({ variables }: ShieldState): Variables {
  return variables?.deref() ?? {
    get: (name) => Object.hasOwn(process.env, name) ? process.env[name] : undefined,
    set(name, value) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    },
  };
}

export function lowerCaseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1).toLowerCase();
}

/** The path that an argument of node:fs names. A descriptor names none. */
export function pathIn({ builtin }: ShieldState, target: unknown): string | undefined {
  if (typeof target === "string") return target;
  if (ArrayBuffer.isView(target)) return Buffer.from(target as Uint8Array).toString();
  const { protocol, href } = (target ?? {}) as Partial<URL>;
  return protocol === "file:" ? builtin("node:url").fileURLToPath(href!) : undefined;
}

/** The path with no link in it. The file itself need not be there. */
export function realPathOf({ fs, builtin }: ShieldState, path: string): string {
  const { basename, dirname, join } = builtin("node:path");
  for (const [start, rest] of [[path, ""], [dirname(path), basename(path)]]) {
    try {
      return join(fs.realpathSync.native(start), rest);
    } catch {
      // It is missing, or may not be looked at.
    }
  }
  return path;
}

/** Reads through a descriptor, which no wrapper or mock has a part in. */
export function bytesOnDisk({ fs }: ShieldState, path: string): Buffer | undefined {
  try {
    // Opening a pipe would wait for a writer.
    const info = fs.statSync(path);
    if (!info.isFile()) return undefined;
    const bytes = Buffer.alloc(info.size);
    const descriptor = fs.openSync(path, "r");
    const size = fs.readSync(descriptor, bytes, 0, bytes.length, 0);
    fs.closeSync(descriptor);
    return bytes.subarray(0, size);
  } catch {
    return undefined;
  }
}

export function lookAgainAtExit(state: ShieldState): void {
  // A file of `deno test` ends with no exit event.
  if ("Deno" in globalThis) addEventListener("unload", () => mendOtherWrites(state));
  process.on("exit", () => mendOtherWrites(state));
}

export function servedFor(state: ShieldState, file: ShieldedFile, path: string, realBytes: Buffer): Served {
  const isSame = (served: Served): boolean =>
    served.path === path && JSON.stringify(served.file) === JSON.stringify(file);
  if (state.served.length === 0) lookAgainAtExit(state);
  const served = state.served.find(isSame) ?? { file, path, realBytes, views: [] };
  // The latest comes last.
  if (state.served.includes(served)) state.served.splice(state.served.indexOf(served), 1);
  state.served.push(served);
  return served;
}

/** What a reader of `target` must get, where that is not what is on the disk. */
export function readThrough(state: ShieldState, target: unknown): { onDisk: Buffer; shown: Buffer } | undefined {
  const given = pathIn(state, target);
  if (given === undefined || !state.names.has(lowerCaseName(given))) return undefined;
  const path = realPathOf(state, given);
  const files = state.files.filter((file) => realPathOf(state, file.path) === path);
  const mended = state.served.findLast((served) => served.path === path && served.mended)?.mended;
  const onDisk = files.length > 0 || mended ? bytesOnDisk(state, path) : undefined;
  if (!onDisk) return undefined;

  if (mended?.onDisk.equals(onDisk.subarray(0, mended.onDisk.length))) {
    return { onDisk, shown: Buffer.concat([mended.asWritten, onDisk.subarray(mended.onDisk.length)]) };
  }
  const checksum = checksumOfBytes(onDisk);
  const file = files.find((each) => each.checksum === checksum);
  if (!file) return undefined;
  const shown = viewOf(onDisk, file.ranges, variablesOf(state));
  const { views } = servedFor(state, file, path, onDisk);
  if (!views.some((view) => view.equals(shown))) views.push(Buffer.from(shown));
  return { onDisk, shown };
}

/** A child that is started from now on must not load the lines that have been put back. */
export function tellChildrenOf(state: ShieldState, mended: ShieldedFile): void {
  const variables = variablesOf(state);
  if (variables.get("TESTENV_SHIELD")) variables.set("TESTENV_SHIELD", JSON.stringify([...state.files, mended]));
}

/** What to put on the disk in the place of `bytes`, which are made from what `served` has shown or stand in its place. */
export function mendedBytes(state: ShieldState, served: Served, bytes: Buffer): Buffer {
  const { bytes: onDisk, ranges } = withHiddenLines(bytes, served);
  if (onDisk.equals(bytes)) return bytes;
  served.mended = { onDisk, asWritten: Buffer.from(bytes) };
  tellChildrenOf(state, { path: served.path, checksum: checksumOfBytes(onDisk), ranges });
  return onDisk;
}

/** The real bytes, if `bytes` are just what a reader of one of `candidates` got. */
export function realBytesBehind(candidates: Served[], bytes: Buffer): Buffer | undefined {
  const served = candidates.findLast(({ views }) => views.some((view) => view.equals(bytes)));
  if (served) served.mended = undefined;
  return served?.realBytes;
}

/** What a write of `bytes` to `target` must put on the disk. */
export function writeThrough(state: ShieldState, target: unknown, bytes: Buffer): Buffer {
  const given = pathIn(state, target);
  if (given === undefined) return bytes;
  const name = lowerCaseName(given);
  const mayBeBackup = /(^|[._-])env([._-]|$)|^\.dev\.vars/.test(name);
  if (!state.names.has(name) && !mayBeBackup) return bytes;

  const path = realPathOf(state, given);
  const ofThisFile = state.served.filter((served) => served.path === path);
  if (ofThisFile.length > 0) return realBytesBehind(ofThisFile, bytes) ?? mendedBytes(state, ofThisFile.at(-1)!, bytes);
  // Another process may put a copy such as .env.bak in the file's place.
  const { dirname } = state.builtin("node:path");
  const beside = state.served.filter((served) => dirname(served.path) === dirname(path));
  const copied = beside.findLast(({ views }) => bytes.length > 0 && views.some((view) => view.equals(bytes)));
  return copied?.realBytes ?? bytes;
}

/** Looks at each file that has been read once more, for a write that came by another route than a wrapper. */
export function mendOtherWrites(state: ShieldState): void {
  for (const path of new Set(state.served.map((served) => served.path))) {
    const onDisk = bytesOnDisk(state, path);
    if (!onDisk) continue;
    const ofThisFile = state.served.filter((served) => served.path === path);
    const latest = ofThisFile.at(-1)!;
    // In watch mode, a later load has seen the file as the user has edited it.
    const isCurrent = state.files.some((file) => file.checksum === latest.file.checksum);
    const bytes = realBytesBehind(ofThisFile, onDisk) ?? (isCurrent ? mendedBytes(state, latest, onDisk) : onDisk);
    if (bytes.equals(onDisk)) continue;
    // Another process may be halfway through a write of its own, and must not have that cut off.
    const descriptor = state.fs.openSync(path, onDisk.length === 0 ? "a" : "w");
    state.fs.writeSync(descriptor, bytes);
    state.fs.closeSync(descriptor);
  }
}
