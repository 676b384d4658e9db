// The folders of `temp_dir` entries. They are in the run's folder, which is private and goes as a whole.
import { tagOf } from "../base/checksum.ts";
import { TestEnvError } from "../base/error.ts";
import { printable, quote } from "../base/text.ts";
import type { Host } from "../host/host.ts";
import { sleep } from "../host/io.ts";
import type { Rules } from "./note.ts";
import { isAlive, randomToken, type Run } from "./run.ts";
import { RunFolder } from "./run_folder.ts";

export function tempDirPath(host: Host, run: Run, workerId: string, name: string): string {
  return new RunFolder(host, run).at(`${workerId}/${/^\w{1,40}$/.test(name) ? name : tagOf(name)}`);
}

function cannotMake({ name, origin }: Rules["tempDirs"][number], { temp }: Run, error: unknown): TestEnvError {
  const { code } = error as { code?: string }, folder = printable(temp);
  const cause = code === "NotCapable"
    ? `Deno does not allow it. Pass --allow-write=${folder} and --allow-read=${folder}`
    : `the system answered ${code} for ${folder}. Set TMPDIR to a folder that you may write to`;
  return new TestEnvError(`Cannot make a folder for ${quote(name)}: ${cause}.`, origin);
}

/** Keeps others who share the worker's folders from removing them while they are being made. */
function whileLocked(host: Host, folder: RunFolder, workerId: number, use: () => void): void {
  const lock = `lock-${workerId}`;
  for (let waited = 0; folder.claim(lock, `${host.pid}`) === false && waited < 5000; waited++) {
    if (!isAlive(host, Number(folder.read(lock) || host.pid))) break;
    sleep(1);
  }
  try {
    use();
  } finally {
    folder.release(lock);
  }
}

/**
 * Makes a worker's folders. Where the run has nobody to remove them at its end, it gives the function by which this
 * test file lets go of them. The last to do so removes them.
 */
export function makeTempDirs(
  host: Host,
  run: Run,
  workerId: number,
  tempDirs: Rules["tempDirs"],
): (() => void) | undefined {
  if (tempDirs.length === 0) return undefined;
  const folder = new RunFolder(host, run),
    holders = `holder-${workerId}-`,
    own = `${holders}${host.pid}-${tagOf(randomToken())}`;
  const make = (): void =>
    folder.within((fs) => {
      if (!fs.existsSync(folder.at(`${workerId}`))) folder.sweep();
      for (const { name } of tempDirs) {
        fs.mkdirSync(tempDirPath(host, run, `${workerId}`, name), { recursive: true, mode: 0o700 });
      }
    });
  try {
    if (run.isAttended) return void make();
    whileLocked(host, folder, workerId, () => void (make(), folder.claim(own)));
  } catch (error) {
    throw cannotMake(tempDirs[0], run, error);
  }

  let isHeld = true;
  const isHolding = (name: string): boolean => isAlive(host, parseInt(name.slice(holders.length), 10));
  return () => {
    if (!isHeld) return;
    isHeld = false;
    whileLocked(host, folder, workerId, () => {
      const all = (host.list(folder.path) ?? []).filter((name) => name.startsWith(holders));
      const isLast = !all.some((name) => name !== own && isHolding(name));
      for (const name of isLast ? [`${workerId}`, ...all] : [own]) folder.discard(name);
    });
  };
}
