// The setup for Node where an earlier one has run. It loads each further part only when it needs that part. The
// build makes the files that it names. They are written out, so that a user's bundler can follow them.
// deno-lint-ignore-file no-process-global -- an import would be resolved again for every test file
import { realProcess } from "../src/host/builtin.ts";
import type { SetupParts } from "../src/runners/parts/types.ts";
import { startSetup } from "../src/runners/start.ts";

declare const require: <T>(path: string) => T;
declare const __filename: string;

/** The part for `temp_dir` must hold on to nothing of Jest's sandbox, so there Node itself loads it. */
function requireTempDirs(): ReturnType<SetupParts["tempDirs"]> {
  const real = realProcess();
  if (real === process) return require("./temp_dirs.cjs");
  return real.getBuiltinModule("node:module").createRequire(__filename)("./temp_dirs.cjs");
}

const parts: SetupParts = {
  loading: () => require<{ ALL_PARTS: SetupParts }>("./core.cjs").ALL_PARTS.loading(),
  audit: () => require<{ ALL_PARTS: SetupParts }>("./core.cjs").ALL_PARTS.audit(),
  installedRunners: () => require("./installed_runners.cjs"),
  guards: () => require("./guards.cjs"),
  leaks: () => require("./leaks.cjs"),
  tempDirs: requireTempDirs,
};

export function run(entryPath?: string): object | undefined {
  return startSetup(parts, entryPath);
}
