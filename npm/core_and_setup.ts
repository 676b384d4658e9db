// For a process that has to load, this one file is quicker than the replay's and then the core's.
import { ALL_PARTS } from "../src/runners/parts/all.ts";
import { startSetup } from "../src/runners/start.ts";

export * from "../internal.ts";
export * from "./core.ts";

export function run(entryPath?: string): object | undefined {
  return startSetup(ALL_PARTS, entryPath);
}
