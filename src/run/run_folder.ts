// The folder in which the processes of a run meet. It is made only when one of them has something to put there.
import { tagOf } from "../base/checksum.ts";
import { realProcess } from "../host/builtin.ts";
import type { FileSystem } from "../host/file_system.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { IS_DENO } from "../host/runtime.ts";
import { isAlive, machineOf, UNKNOWN_MACHINE } from "./processes.ts";
import { removeTree } from "./remove_tree.ts";
import { type Run, runsToCleanUp } from "./run.ts";

/** The code of the error for a folder that the runtime's permissions do not allow. */
export const NOT_ALLOWED = "NotCapable";

const MOST_TRIES = 20;

function codeOf(error: unknown): string | undefined {
  return (error as { code?: string }).code;
}

function errorWithCode(code: string): Error {
  return Object.assign(new Error(code), { code });
}

/** It ends in a check of the rest, so that no name which someone else chose passes for one of ours. */
function nameFor(machine: string, pid: number, tag: string): string {
  return `testenv-${pid}-${tag}-${tagOf(`${machine} ${pid} ${tag}`)}`;
}

function folderNameOf(host: Host, run: Run): string {
  if (run.folderName) return run.folderName;
  // The token is the run's id too, which must name no folder.
  const tag = run.token ? tagOf(`folder ${run.token}`) : "";
  return nameFor(machineOf(host), run.pid, tag);
}

/** Spares the run's other processes from working out the folder's name, which under Deno they may not be able to. */
export function withFolderName(host: Host, run: Run): Run {
  return { ...run, folderName: folderNameOf(host, run) };
}

/** A real folder, and not a link, that only this user can enter. */
function isOwnFolder(host: Host, fs: FileSystem, path: string): boolean {
  const info = fs.lstatSync(path);
  if (!info.isDirectory()) return false;
  if (host.platform === "win32") return true;
  if ((info.mode & 0o077) !== 0) return false;
  // Deno asks before it tells the user's id. There, a folder that nobody else may enter is this user's if it works.
  return IS_DENO || info.uid === realProcess().getuid?.();
}

function removeIfOwn(host: Host, fs: FileSystem, path: string): void {
  try {
    if (fs.existsSync(path) && isOwnFolder(host, fs, path)) removeTree(fs, path);
  } catch {
    // A later run tries again.
  }
}

/** Ends the name of a file on which its maker holds a lock. */
export const LOCKED = "-locked";

/** With few permissions, Deno cannot ask whether a process lives. But a lock ends with the process that held it. */
function hasLostItsLocks(host: Host, folder: string): boolean {
  const locks = host.list(folder)?.filter((name) => name.endsWith(LOCKED)) ?? [];
  return locks.length > 0 && locks.every((name) => host.isUnlocked?.(pathsFor(host.platform).resolve(folder, name)));
}

export class RunFolder {
  readonly path: string;
  private readonly host: Host;
  private readonly run: Run;

  constructor(host: Host, run: Run) {
    const paths = pathsFor(host.platform);
    const temp = paths.resolve(host.cwd(), run.temp);
    this.path = paths.resolve(temp, folderNameOf(host, run));
    this.host = host;
    this.run = run;
  }

  /** There is none where the runtime's permissions do not allow the folder. */
  get fs(): FileSystem | undefined {
    return this.host.writable(this.run.temp);
  }

  at(name: string): string {
    return pathsFor(this.host.platform).resolve(this.path, name);
  }

  /** Calls `use` once the folder is there and is ours. Another process may remove it while it is empty. */
  within<T>(use: (fs: FileSystem) => T): T {
    const { fs } = this;
    if (!fs) throw errorWithCode(NOT_ALLOWED);
    for (let tries = 0;; tries++) {
      try {
        if (!fs.existsSync(this.path)) fs.mkdirSync(this.path, { mode: 0o700 });
        if (!isOwnFolder(this.host, fs, this.path)) throw errorWithCode("EACCES");
        return use(fs);
      } catch (error) {
        const lostRace = codeOf(error) === "ENOENT" || codeOf(error) === "EEXIST";
        if (!lostRace || tries >= MOST_TRIES) throw error;
      }
    }
  }

  /** Makes a file, unless another process has made it. */
  claim(name: string, text = ""): "claimed" | "taken" | "no folder" {
    const create = (fs: FileSystem): "claimed" | "taken" => {
      try {
        fs.writeFileSync(this.at(name), text, { flag: "wx" });
        return "claimed";
      } catch (error) {
        if (codeOf(error) === "EEXIST") return "taken";
        throw error;
      }
    };
    try {
      return this.within(create);
    } catch {
      return "no folder";
    }
  }

  read(name: string): string | undefined {
    try {
      return this.fs?.readFileSync(this.at(name), "utf8");
    } catch {
      return undefined;
    }
  }

  /** Removes a file, and the folder too if nobody else is going to. */
  release(name: string): void {
    try {
      this.fs?.unlinkSync(this.at(name));
      if (!this.run.mainCleansUp) this.fs?.rmdirSync(this.path);
    } catch {
      // Others still have files in it.
    }
  }

  /** Removes something that is in the folder. */
  discard(name: string): void {
    try {
      this.within((fs) => removeTree(fs, this.at(name)));
    } catch {
      // A later run tries again.
    }
  }

  remove(): void {
    const { fs } = this;
    if (fs) removeIfOwn(this.host, fs, this.path);
  }

  /** Removes the folders of runs that are over. */
  sweep(): void {
    const { host, fs } = this;
    if (!fs) return;
    const machine = machineOf(host);
    for (const name of host.list(this.run.temp) ?? []) {
      const parts = /^testenv-(?<pid>\d+)-(?<tag>\w*)-/.exec(name)?.groups;
      if (!parts) continue;
      const pid = Number(parts.pid);
      const path = this.at(`../${name}`);
      const isOurs = [machine, UNKNOWN_MACHINE].some((each) => name === nameFor(each, pid, parts.tag));
      if (isOurs && pid !== host.pid && (!isAlive(host, pid) || hasLostItsLocks(host, path))) {
        removeIfOwn(host, fs, path);
      }
    }
  }
}

/** Has the run's folder removed when this process ends, if it is the one that started the run. */
export function cleanUpAtExit(host: Host, run: Run): void {
  if (!run.mainCleansUp || !runsToCleanUp().has(run.token)) return;
  runsToCleanUp().delete(run.token);
  host.onExit(() => new RunFolder(host, run).remove());
}
