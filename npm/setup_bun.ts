// The setup for Bun. The build cuts it into files that are loaded only when they are needed.
import { auditFromHere } from "../src/runners/parts/audit.ts";
import { createLeakGuards } from "../src/runners/parts/leaks.ts";
import { loaderFor, messagesOf, nearestConfig, valuesOfFile } from "../src/runners/parts/loading.ts";
import type { SetupParts } from "../src/runners/parts/types.ts";
import { startSetup } from "../src/runners/start.ts";

function load<T>(path: string): T {
  return (import.meta as ImportMeta & { require(path: string): T }).require(path);
}

/** The parts that few runs under Bun need are Node's, which Bun has to transpile first. */
const parts: SetupParts = {
  loading: () => ({ loaderFor, messagesOf, nearestConfig, valuesOfFile }),
  leaks: () => ({ createLeakGuards }),
  audit: () => ({ auditFromHere }),
  installedRunners: () => load("./cjs/installed_runners.cjs"),
  guards: () => load("./cjs/guards.cjs"),
  tempDirs: () => load("./cjs/temp_dirs.cjs"),
};

export const mochaHooks: object | undefined = startSetup(parts);
