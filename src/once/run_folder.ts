// The folder in which the processes of a run meet. It is made only when one of them has something to put there.
import { tagOf } from "../base/checksum.ts";
import { realProcess } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { sleep } from "../host/io.ts";
import { pathsFor } from "../host/paths.ts";
import { isAlive, machineOf, ownTokens, randomToken, type Run } from "./run.ts";

type Fs = typeof import("node:fs");

/** It ends in a check of the rest, so that no name which someone else chose passes for one of ours. */
function nameFor(machine: string, pid: number, token: string): string {
  return `testenv-${pid}-${token}-${tagOf(`${machine} ${pid} ${token}`)}`;
}

export function folderName(host: Host, run: Run): string {
  // The token is the run's id too, which must name no folder.
  return run.name ?? nameFor(machineOf(host), run.pid, run.token && tagOf(`folder ${run.token}`));
}

const codeOf = (error: unknown): string | undefined => (error as { code?: string }).code;

export class RunFolder {
  readonly path: string;
  private readonly host: Host;
  private readonly run: Run;

  constructor(host: Host, run: Run) {
    this.host = host;
    this.run = run;
    this.path = pathsFor(host.platform).resolve(
      pathsFor(host.platform).resolve(host.cwd(), run.temp),
      folderName(host, run),
    );
  }

  get fs(): Fs | undefined {
    return this.host.writable(this.run.temp);
  }

  at(name: string): string {
    return pathsFor(this.host.platform).resolve(this.path, name);
  }

  /** Calls `use` once the folder is there and is ours. Another process may remove it while it is empty. */
  within<T>(use: (fs: Fs) => T): T {
    const { fs } = this;
    if (!fs) throw Object.assign(new Error(), { code: "NotCapable" });
    for (let tries = 0;; tries++) {
      try {
        if (!fs.existsSync(this.path)) fs.mkdirSync(this.path, { mode: 0o700 });
        if (!isOwnFolder(fs, this.path)) throw Object.assign(new Error(), { code: "EACCES" });
        return use(fs);
      } catch (error) {
        if (tries > 20 || !["ENOENT", "EEXIST"].includes(codeOf(error) ?? "")) throw error;
      }
    }
  }

  /** Makes a file unless it is there, and tells whether it did. Without a folder there is no answer. */
  claim(name: string, text = ""): boolean | undefined {
    try {
      return this.within((fs) => {
        try {
          fs.writeFileSync(this.at(name), text, { flag: "wx" });
          return true;
        } catch (error) {
          if (codeOf(error) === "EEXIST") return false;
          throw error;
        }
      });
    } catch {
      return undefined;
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
      if (!this.run.isAttended) this.fs?.rmdirSync(this.path);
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
    if (this.fs?.existsSync(this.path)) removeOwn(this.fs, this.path);
  }

  /** Removes what runs that are over have left. */
  sweep(): void {
    const { host, run: { temp }, fs } = this, machine = machineOf(host);
    for (const name of fs && host.list(temp) || []) {
      const [, pid, token] = /^testenv-(\d+)-(\w*)-/.exec(name) ?? [];
      if (pid && name === nameFor(machine, Number(pid), token) && !isAlive(host, Number(pid))) {
        removeOwn(fs!, pathsFor(host.platform).resolve(this.path, `../${name}`));
      }
    }
  }
}

/** A real folder, and not a link, that only this user can enter. */
function isOwnFolder(fs: Fs, path: string): boolean {
  const info = fs.lstatSync(path);
  if (!info.isDirectory()) return false;
  // Deno asks before it tells the user's id. There, a folder that nobody else may enter is this user's if it works.
  const user = "Deno" in globalThis ? undefined : realProcess().getuid?.();
  return realProcess().platform === "win32" || ((info.mode & 0o077) === 0 && (user ?? info.uid) === info.uid);
}

function removeOwn(fs: Fs, path: string): void {
  try {
    if (isOwnFolder(fs, path)) removeTree(fs, path);
  } catch {
    // A later run tries again.
  }
}

/** It follows no link, which not every runtime's `rmSync` can be trusted with, and opens up what a test made read-only. */
function removeTree(fs: Fs, path: string): void {
  const info = fs.lstatSync(path, { throwIfNoEntry: false });
  if (!info?.isDirectory()) return info && fs.unlinkSync(path);
  if ((info.mode & 0o700) !== 0o700) fs.chmodSync(path, 0o700);
  for (const name of fs.readdirSync(path)) removeTree(fs, `${path}/${name}`);
  fs.rmdirSync(path);
}

/** The same in each of the run's processes. Where they cannot work it out, the first leaves it in the folder. */
export function idOf(host: Host, run: Run): string {
  if (run.token) return run.token;
  const folder = new RunFolder(host, run), proposal = tagOf(randomToken());
  if (folder.claim("id", proposal)) folder.sweep();
  for (let waited = 0; folder.read("id") === "" && waited < 1000; waited++) sleep(1);
  return folder.read("id") || proposal;
}

/** Has the run's folder removed when this process ends, if it is the one that started the run. */
export function attend(host: Host, run: Run): void {
  if (run.isAttended && ownTokens().delete(run.token)) host.onExit(() => new RunFolder(host, run).remove());
}
