// With `temp_dir` on `HOME`, `os.homedir()` must never be the real home.
import { homeVariable } from "../apply/in_effect.ts";
import { isHomeLate } from "../apply/read_at_start.ts";
import type { Rules } from "../apply/state.ts";
import { TestEnvError } from "../base/error.ts";
import { builtin, realProcess, syncExports } from "../host/builtin.ts";
import type { Changes, Host } from "../host/host.ts";
import type { Run } from "../run/run.ts";
import { RunFolder } from "../run/run_folder.ts";

/**
 * Patches `os.homedir`, which under Bun and in a thread gives the home that the process started with, for good. It can
 * go once that follows `process.env` there (https://nodejs.org/api/os.html#oshomedir).
 */
function patchHomedir(host: Host): void {
  const os = builtin("node:os");
  const { homedir } = os;
  Object.assign(os, { homedir: () => realProcess().env[homeVariable(host)] ?? homedir() });
  syncExports();
}

/**
 * To be called before `changes` are written. Where `os.homedir()` would stay another worker's folder, it is made to
 * follow the variable. Where it would stay the real home, this throws.
 */
export function requireThrowawayHome(host: Host, run: Run, { tempDirs }: Rules, changes: Changes): void {
  const entry = tempDirs.find(({ name }) => name === "HOME");
  if (!entry || !isHomeLate(host, changes)) return;
  const isThrowaway = builtin("node:os").homedir().startsWith(new RunFolder(host, run).path);
  if (isThrowaway) return patchHomedir(host);
  const cause = host.isThread ? "a thread keeps the home folder of its process" : "Bun reads HOME only as it starts";
  throw new TestEnvError(
    `Cannot keep tests from the real home folder: ${cause}. Put \`testenv --\` before the command.`,
    entry.origin,
  );
}
