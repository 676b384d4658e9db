// For each module system there is one bundle of the whole core, one of the settings, and a few small ones that let a
// replay do without the core.
import { build, type BuildOptions, type Plugin } from "esbuild";
import { dist, root } from "./common.ts";

const COMMON: BuildOptions = {
  absWorkingDir: root,
  outdir: dist,
  bundle: true,
  // Names stay and lines are short, so that a stack trace can be followed.
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 80,
  platform: "node",
  target: "node20.16",
  logLevel: "warning",
};

const ES_MODULE: BuildOptions = { ...COMMON, format: "esm", outExtension: { ".js": ".mjs" } };

const COMMON_JS: BuildOptions = {
  ...COMMON,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  define: { "import.meta.require": "require" },
};

/** The plugins look for the setup beside themselves, which is in the folder above the core's bundle. */
function coreOptions(options: BuildOptions, out: string, urlOfFolder: string): BuildOptions {
  return {
    ...options,
    entryPoints: { [out]: "npm/core.ts" },
    define: { ...options.define, "import.meta.url": "plugin.url" },
    banner: { js: `${options.banner?.js}\nconst plugin = { get url() { return ${urlOfFolder}; } };` },
  };
}

/** The command takes the core from its entry points, and has no copy. */
const coreFromEntryPoints: Plugin = {
  name: "core",
  setup(plugin) {
    plugin.onResolve({ filter: /^@testenv\/core$/ }, () => ({ path: "./mod.cjs", external: true }));
    plugin.onResolve({ filter: /^@testenv\/core\/internal$/ }, () => ({ path: "./internal.cjs", external: true }));
  },
};

/** Deno's `assert.throws` compares prototypes, so the core and the settings must share one `TestEnvError`. */
function errorsFrom(path: string): Plugin {
  return {
    name: "errors",
    setup: (plugin) => plugin.onResolve({ filter: /(^\.|\/base)\/error\.ts$/ }, () => ({ path, external: true })),
  };
}

async function buildEsModules(): Promise<void> {
  // The banner tells Bun that there is nothing to transpile.
  const forBun: BuildOptions = { ...ES_MODULE, banner: { js: "// @bun" } };
  const core = coreOptions(forBun, "esm/core", 'import.meta.url.slice(0, import.meta.url.lastIndexOf("/"))');
  await build({ ...core, plugins: [errorsFrom("./error.mjs")] });
  await build({
    ...forBun,
    entryPoints: {
      "setup.bun": "npm/setup_bun.ts",
      "esm/error": "src/base/error.ts",
      "esm/loading": "src/runners/parts/loading.ts",
      "esm/leaks": "src/runners/parts/leaks.ts",
    },
  });
  const settings = { settings: "src/settings/mod.ts" };
  await build({ ...ES_MODULE, entryPoints: settings, plugins: [errorsFrom("./esm/error.mjs")] });
  await build({ ...ES_MODULE, entryPoints: { "settings.portable": "npm/settings_portable.ts" } });
}

async function buildCommonJs(): Promise<void> {
  const strict: BuildOptions = { ...COMMON_JS, banner: { js: '"use strict";' } };
  await build(coreOptions(strict, "cjs/core", 'require("node:url").pathToFileURL(__dirname).href'));
  await build({
    ...COMMON_JS,
    entryPoints: {
      "settings": "src/settings/mod.ts",
      "cjs/replay": "npm/replay.ts",
      "cjs/guards": "src/runners/parts/guards.ts",
      "cjs/leaks": "src/runners/parts/leaks.ts",
      "cjs/temp_dirs": "src/runners/parts/temp_dirs.ts",
    },
    external: ["./core.cjs", "./guards.cjs", "./leaks.cjs", "./temp_dirs.cjs"],
  });
  await build({ ...COMMON_JS, entryPoints: { bin: "npm/bin.ts" }, plugins: [coreFromEntryPoints] });
}

export async function buildBundles(): Promise<void> {
  await buildEsModules();
  await buildCommonJs();
}
