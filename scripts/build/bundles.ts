// The files of the npm package. docs/design.md says why the setup is more than one.
import { build, type BuildOptions, type Metafile, type Plugin } from "esbuild";
import path from "node:path";
import { dist, root } from "./common.ts";

/** Keeps a linked install, which is in no node_modules, out of the coverage of a user's own code. */
const NOT_COVERED = [
  "// deno-coverage-ignore-file",
  "/* istanbul ignore file */",
  "/* c8 ignore start */",
  "/* node:coverage disable */",
].join("\n");

const SHARED: BuildOptions = {
  absWorkingDir: root,
  outdir: dist,
  bundle: true,
  metafile: true,
  target: "node20.16",
  // A library's build for Node needs globals that Jest's jsdom environment lacks, and modules that Deno is slow to load.
  platform: "neutral",
  external: ["./*.cjs", "node:*", "@jest/globals"],
  banner: { js: NOT_COVERED },
  logLevel: "warning",
};

const ES_MODULES: BuildOptions = { ...SHARED, format: "esm", outExtension: { ".js": ".mjs" } };
const COMMON_JS: BuildOptions = {
  ...SHARED,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  // Outside strict mode, a write to a read-only variable would fail in silence.
  tsconfigRaw: { compilerOptions: { alwaysStrict: true } },
};

const COMMAND: BuildOptions = {
  ...COMMON_JS,
  platform: "node",
  alias: { "@testenv/core/internal": "./internal.ts", "@testenv/core": "./mod.ts" },
};

/** The one seam, between a replay and a first load. */
const firstLoadOnDemand: Plugin = {
  name: "first load",
  setup(plugin) {
    plugin.onResolve({ filter: /\/first_load\.ts$/ }, () => ({ path: path.join(root, "npm/first_load.ts") }));
  },
};

/** The part of the command that only `init` and the audit load. */
const commandOnDemand: Plugin = {
  name: "on demand",
  setup(plugin) {
    plugin.onResolve({ filter: /\/on_demand\.ts$/ }, () => ({ path: "./on_demand.cjs", external: true }));
  },
};

const LIBRARIES = { mod: "mod.ts", settings: "src/settings/mod.ts", internal: "internal.ts" };

const BUILDS: BuildOptions[] = [
  { ...COMMON_JS, entryPoints: { start: "src/runners/start.ts" }, plugins: [firstLoadOnDemand] },
  { ...COMMON_JS, entryPoints: { first_load: "src/setup/first_load.ts" } },
  // This platform has esbuild name the exports, so that an ES module can import them.
  { ...COMMON_JS, entryPoints: { setup: "npm/setup_cjs.ts" }, platform: "node" },
  // A bundle would hide its `require` from a user's bundler.
  { ...ES_MODULES, entryPoints: { setup: "npm/setup_esm.ts" }, bundle: false, external: undefined, format: undefined },
  // Deno could load a second file only through Node's modules, which cost more than the seam saves.
  {
    ...ES_MODULES,
    entryPoints: { "setup.deno": "src/runners/setup.ts" },
    // The library's build for browsers has the same functions, and does without `Buffer`, which is one of those modules.
    platform: "browser",
    alias: { "@exodus/bytes/encoding-lite.js": "@exodus/bytes/encoding-browser.js" },
  },

  // These share their chunks, and so one `TestEnvError`. Deno's `assert.throws` compares prototypes.
  { ...ES_MODULES, entryPoints: LIBRARIES, splitting: true },
  { ...COMMON_JS, entryPoints: LIBRARIES },
  { ...ES_MODULES, entryPoints: { "settings.portable": "npm/settings_portable.ts" } },

  { ...ES_MODULES, entryPoints: { vitest: "src/runners/vitest/plugin.ts" } },
  {
    ...COMMON_JS,
    entryPoints: { vitest: "npm/vitest_cjs.ts", jest: "src/runners/jest/wrapper.ts" },
    inject: ["npm/module_url.ts"],
    logOverride: { "commonjs-variable-in-esm": "silent" },
  },
  { ...ES_MODULES, entryPoints: { jest: "src/runners/jest/wrapper.ts" } },
  { ...COMMAND, entryPoints: { bin: "npm/bin.ts" }, plugins: [commandOnDemand] },
  // The ES module of tinyglobby has `import.meta`, which CommonJS lacks.
  { ...COMMAND, entryPoints: { on_demand: "src/cli/on_demand.ts" }, inject: ["npm/module_url.ts"] },
];

/** Gives esbuild's account of what went into each. */
export async function buildBundles(): Promise<Metafile[]> {
  const results = await Promise.all(BUILDS.map((options) => build(options)));
  return results.map(({ metafile }) => metafile!);
}
