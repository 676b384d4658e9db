// What a runner's config file imports.
export { withTestenv } from "../src/runners/jest/wrapper.ts";
export { default as vitestPlugin } from "../src/runners/vitest/plugin.ts";
