// The setup together with the part that loads a config, since one file starts more quickly than two. It also has those
// exports of the package that are built on the same code.
import * as guards from "../src/runners/parts/guards.ts";
import * as loading from "../src/runners/parts/loading.ts";
import type { SetupParts } from "../src/runners/parts/types.ts";
import { startSetup } from "../src/runners/start.ts";
import { ALL_PARTS } from "./parts.ts";

export * from "../internal.ts";
export { applyInMainProcess, setupBeside } from "../src/runners/main_process.ts";
export { formatReport, loadEnv, parseDotenv, resolveEnv, TestEnvError } from "../mod.ts";

export const parts: SetupParts = {
  ...ALL_PARTS,
  loading: () => loading,
  guards: () => guards,
};

export function run(entryPath?: string): object | undefined {
  return startSetup(parts, entryPath);
}
