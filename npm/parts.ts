// The parts of the setup, each loaded only when it is asked for. The build makes the files that are named here. They
// are written out, so that a user's bundler can follow them.
// deno-lint-ignore-file no-process-global -- an import would be resolved again for every test file
import { realProcess } from "../src/host/builtin.ts";
import type { SetupParts } from "../src/runners/parts/types.ts";

declare const require: <T>(path: string) => T;
declare const __filename: string;

/** The part for `temp_dir` must hold on to nothing of Jest's sandbox, so there Node itself loads it. */
function requireTempDirs(): ReturnType<SetupParts["tempDirs"]> {
  const real = realProcess();
  if (real === process) return require("./temp_dirs.cjs");
  return real.getBuiltinModule("node:module").createRequire(__filename)("./temp_dirs.cjs");
}

export const ALL_PARTS: SetupParts = {
  loading: () => require<{ parts: SetupParts }>("./core.cjs").parts.loading(),
  installedRunners: () => require("./installed_runners.cjs"),
  guards: () => require("./guards.cjs"),
  leaks: () => require("./leaks.cjs"),
  tempDirs: requireTempDirs,
  audit: () => require("./audit.cjs"),
};
