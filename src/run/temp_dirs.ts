// The folders of `temp_dir` entries. They are in the run's folder, which is private and goes as a whole.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { tagOf } from "../base/checksum.ts";
import { type Origin, TestEnvError } from "../base/error.ts";
import { printable, quote } from "../base/text.ts";
import { outsideSandbox } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { sleep } from "../host/io.ts";
import { IS_DENO } from "../host/runtime.ts";
import { keptByWorker } from "../host/worker_memory.ts";
import { isAlive } from "./processes.ts";
import { removeTree } from "./remove_tree.ts";
import { randomTag, type Run } from "./run.ts";
import { LOCKED, NOT_ALLOWED, RunFolder } from "./run_folder.ts";

/** A variable that gets a new folder. */
export interface TempDirEntry {
  readonly name: string;
  readonly origin: Origin;
}

/** The folders that one worker of a run needs. */
export interface WorkerFolders {
  readonly run: Run;
  readonly workerId: number;
  readonly entries: readonly TempDirEntry[];
}

const MOST_MILLISECONDS = 5000;

/** A worker's folder for a variable, and the offset at which that path has the worker's id. */
export function tempDirPath(
  host: Host,
  run: Run,
  workerId: number,
  name: string,
): { path: string; workerIdAt: number } {
  const folder = new RunFolder(host, run);
  const safeName = /^\w{1,40}$/.test(name) ? name : tagOf(name);
  return { path: folder.at(`${workerId}/${safeName}`), workerIdAt: folder.path.length + 1 };
}

function cannotMake({ name, origin }: TempDirEntry, { temp }: Run, error: unknown): TestEnvError {
  const { code } = error as { code?: string };
  const folder = printable(temp);
  let cause = `the system answered ${code} for ${folder}. Set TMPDIR to a folder that you may write to`;
  if (code === NOT_ALLOWED) {
    cause = IS_DENO
      ? `Deno does not allow it. Pass --allow-write=${folder} and --allow-read=${folder}`
      : `Node does not allow it. Pass --allow-fs-write=${folder} and --allow-fs-read=${folder}`;
  }
  return new TestEnvError(`Cannot make a folder for ${quote(name)}: ${cause}.`, origin);
}

/** Removes a worker's folders as its process ends. It is run from its text, so it must use nothing around it. */
function removeAtExit(remove: typeof removeTree, runFolder: string, workerId: number, holderPrefix: string): void {
  const fs = { ...process.getBuiltinModule("node:fs") };
  process.on("exit", () => {
    try {
      const holders = fs.readdirSync(runFolder).filter((name) => name.startsWith(holderPrefix));
      for (const name of [workerId, ...holders]) remove(fs, `${runFolder}/${name}`);
      fs.rmdirSync(runFolder);
    } catch {
      // Other workers still have files in it, or a later run tries again.
    }
  });
}

/**
 * One worker's folders, as one test file uses them. A main process that cleans up removes them at its end. Otherwise each file
 * that uses them leaves a holder's file beside them, and the last one to let go removes them.
 */
export class TempDirs {
  private readonly host: Host;
  private readonly wanted: WorkerFolders;
  private readonly folder: RunFolder;
  private holder: string | undefined;
  private unlock: (() => void) | undefined;

  constructor(host: Host, wanted: WorkerFolders) {
    this.host = host;
    this.wanted = wanted;
    this.folder = new RunFolder(host, wanted.run);
  }

  /** Makes the folders, where they are not there yet. */
  hold(): void {
    const { run } = this.wanted;
    if (this.holder) return;
    try {
      if (run.mainCleansUp) this.make();
      else this.whileLocked(() => this.makeAndHold());
    } catch (error) {
      throw cannotMake(this.wanted.entries[0], run, error);
    }
  }

  release(): void {
    const { host, folder, holder, holderPrefix } = this;
    if (!holder) return;
    this.holder = undefined;
    this.whileLocked(() => {
      const holders = (host.list(folder.path) ?? []).filter((name) => name.startsWith(holderPrefix));
      const others = holders.filter((name) => name !== holder);
      const isInUse = others.some((name) => isAlive(host, parseInt(name.slice(holderPrefix.length), 10)));
      const unused = isInUse ? [holder] : [String(this.wanted.workerId), ...holders];
      this.unlock?.();
      for (const name of unused) folder.discard(name);
    });
  }

  releaseAtExit(): void {
    const { host, folder, holderPrefix } = this;
    if (!host.outerEnv) return host.onExit(() => this.release());
    // A function of Jest's sandbox would keep all of it in memory. The worker's process outlives every file with its id.
    const listen = outsideSandbox<typeof removeAtExit>(`(${removeAtExit})`);
    const remove = outsideSandbox<typeof removeTree>(`(${removeTree})`);
    keptByWorker(`removes ${folder.path}`, () => listen(remove, folder.path, this.wanted.workerId, holderPrefix));
  }

  private get holderPrefix(): string {
    return `holder-${this.wanted.workerId}-`;
  }

  private make(): void {
    const { host, folder } = this;
    const { run, workerId } = this.wanted;
    folder.within((fs) => {
      const isFirstUse = !fs.existsSync(folder.at(String(workerId)));
      if (isFirstUse) folder.sweep();
      for (const { name } of this.wanted.entries) {
        fs.mkdirSync(tempDirPath(host, run, workerId, name).path, { recursive: true, mode: 0o700 });
      }
    });
  }

  private makeAndHold(): void {
    this.make();
    const { host, folder } = this;
    this.holder = `${this.holderPrefix}${host.pid}-${randomTag()}${host.lock ? LOCKED : ""}`;
    folder.claim(this.holder);
    this.unlock = host.lock?.(folder.at(this.holder));
  }

  /** Keeps others who share the worker's folders from removing them while they are being made. */
  private whileLocked(use: () => void): void {
    const { host, folder } = this;
    const lock = `lock-${this.wanted.workerId}`;
    for (let waited = 0; waited < MOST_MILLISECONDS; waited++) {
      if (folder.claim(lock, String(host.pid)) !== "taken") break;
      const owner = Number(folder.read(lock) || host.pid);
      if (!isAlive(host, owner)) break;
      sleep(1);
    }
    try {
      use();
    } finally {
      folder.release(lock);
    }
  }
}
