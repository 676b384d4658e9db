// All of the core as one file, which the entry points take their exports from. Several files would start more slowly.
import { ALL_PARTS } from "../src/runners/parts/all.ts";
import { startSetup } from "../src/runners/start.ts";

export * from "../internal.ts";
export * from "../mod.ts";
export { withTestenv } from "../src/runners/jest/wrapper.ts";
export { default as vitestPlugin } from "../src/runners/vitest/plugin.ts";
export { ALL_PARTS };

/** The setup for a process that has to load, where this one file is quicker than the replay's and then this one. */
export function run(entryPath?: string): object | undefined {
  return startSetup(ALL_PARTS, entryPath);
}
