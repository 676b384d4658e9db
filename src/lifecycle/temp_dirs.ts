// Keeps the `temp_dir` folders for as long as tests run, where no main process is going to remove them.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { builtin } from "../host/builtin.ts";
import type { FileSystem } from "../host/file_system.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { removeTree } from "../run/remove_tree.ts";
import type { Run } from "../run/run.ts";
import { RunFolder } from "../run/run_folder.ts";
import type { Events } from "./events.ts";
import type { Setup } from "./setup.ts";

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

/** Starts a small process that waits for the end of the run, and removes its folder then. */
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

export function keepTempDirs({ host, context, tempDirs }: Setup): Events | undefined {
  if (!tempDirs) return undefined;
  return {
    // Some versions of Bun report the last file's end after each file.
    fileStarts: () => tempDirs.hold(),
    lastFileEnded: () => tempDirs.release(),
    cannotShow(what) {
      if (what === "lastFileEnded") startCleaner(host, context.run);
    },
  };
}
