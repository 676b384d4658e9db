// `bun test` ends with no exit event. The preload's `afterAll` is the last code that it runs, unless --bail ends the run
// first, --rerun-each starts another round, or another preload has an `afterAll` too. Where one of those may be the
// case, a small process waits for the end of the run and removes the folders then.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { builtin } from "../../host/builtin.ts";
import type { FileSystem } from "../../host/file_system.ts";
import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { removeTree } from "../../run/remove_tree.ts";
import type { Run } from "../../run/run.ts";
import { RunFolder } from "../../run/run_folder.ts";
import type { TempDirs } from "../../run/temp_dirs.ts";
import type { Session } from "../adapter.ts";
import { settingsOf } from "./settings.ts";
import type { BunTest } from "./test_module.ts";

/** The cleaner's whole program. It is run from its text, so it must use nothing around it. */
function removeWhenEnded(pid: number, path: string, remove: typeof removeTree, fs: FileSystem): void {
  const timer = setInterval(() => {
    try {
      process.kill(pid, 0);
    } catch {
      clearInterval(timer);
      remove(fs, path);
    }
  }, 10);
}

function startCleaner(host: Host, run: Run): void {
  const folder = new RunFolder(host, run);
  if (folder.claim("cleaner") !== "claimed") return;
  const program = `(${removeWhenEnded})(${run.pid}, ${JSON.stringify(folder.path)}, ${removeTree}, require("node:fs"))`;
  // With --isolate, Bun kills a file's children as the file ends. So a first process only starts the cleaner, and ends.
  const launcher = `require("node:child_process")
    .spawn(process.execPath, ["-e", ${JSON.stringify(program)}], { detached: true, stdio: "ignore" }).unref()`;
  // Not in the project's folder, whose bunfig.toml and .env it would load. If it fails, a later run removes the folders.
  const cwd = pathsFor(host.platform).dirname(process.execPath);
  builtin("node:child_process").spawnSync(process.execPath, ["-e", launcher], { cwd, env: {}, stdio: "ignore" });
}

function hasOtherPreload(settings: string): boolean {
  const lists = settings.matchAll(/(?:\bpreload\s*=\s*|(?:--preload|--require|--import| -r)[= ])(\[[^\]]*\]|\S+)/g);
  const names = Array.from(lists, (match) => match[1]).flatMap((list) => list.match(/[^\s"',[\]]+/g) ?? []);
  return names.some((name) => !name.startsWith("@testenv/core/"));
}

export function releaseAtEnd({ host, context: { run } }: Session, tempDirs: TempDirs, test: BunTest): void {
  const settings = settingsOf(host, run);
  if (settings === undefined || hasOtherPreload(settings)) return startCleaner(host, run);

  let roundsLeft = Number(/rerun-?each[\s=]+(\d+)/i.exec(settings)?.[1] ?? 1);
  if (roundsLeft > 1 || /\bbail\b/.test(settings)) startCleaner(host, run);
  test.afterAll(() => {
    roundsLeft--;
    if (roundsLeft <= 0) tempDirs.release();
  });
}
