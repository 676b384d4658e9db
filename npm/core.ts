// All of the core as one file, which the entry points take their exports from. Several files would start more slowly.
export * from "../mod.ts";
export { withTestenv } from "../src/runners/jest/wrapper.ts";
export { ALL_PARTS } from "../src/runners/parts/all.ts";
export { default as vitestPlugin } from "../src/runners/vitest/plugin.ts";
