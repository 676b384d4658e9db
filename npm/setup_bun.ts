// The setup for Bun. It loads each further part only when it needs that part.
import type { SetupParts } from "../src/runners/parts/types.ts";
import { startSetup } from "../src/runners/start.ts";

function load<T>(path: string): T {
  return (import.meta as ImportMeta & { require(path: string): T }).require(path);
}

/** Bun transpiles a bundle of Node's before it runs it. So the parts that matter most for speed have copies for Bun. */
const parts: SetupParts = {
  loading: () => load("./bun/loading.cjs"),
  leaks: () => load("./bun/leaks.cjs"),
  audit: () => load("./bun/audit.cjs"),
  installedRunners: () => load("./cjs/installed_runners.cjs"),
  guards: () => load("./cjs/guards.cjs"),
  tempDirs: () => load("./cjs/temp_dirs.cjs"),
};

export const mochaHooks: object | undefined = startSetup(parts);
