// The package's bundles. docs/design.md says why the code is cut up in this way.
import type { Plugin } from "esbuild";
import { join } from "node:path";
import { type Bundle, writeBundle, writeSharingModules } from "./bundle.ts";
import { root } from "./common.ts";
import { CUTOUTS_OF_BUN, CUTOUTS_OF_NODE_REPLAY } from "./cutouts.ts";

const partsOnDemand: Plugin = {
  name: "parts",
  setup: (plugin) => plugin.onResolve({ filter: /\/parts\/all\.ts$/ }, () => ({ path: join(root, "npm/parts.ts") })),
};

/** A runner's main process has to load a config, and so needs the core anyway. */
const mainProcessFromCore: Plugin = {
  name: "main process",
  setup: (plugin) =>
    plugin.onResolve({ filter: /\/main_process\.ts$/ }, () => ({ path: "./core.cjs", external: true })),
};

/** The wrappers look for the setup beside themselves, which is in the folder above their bundle. */
const WRAPPER_OPTIONS: Bundle["options"] = {
  define: { "import.meta.url": "plugin.url" },
  banner: { js: 'const plugin = { get url() { return require("node:url").pathToFileURL(__dirname).href; } };' },
  plugins: [mainProcessFromCore],
};

/** The command takes the core from its entry points, and has no copy. */
const coreFromEntryPoints: Plugin = {
  name: "core",
  setup(plugin) {
    plugin.onResolve({ filter: /^@testenv\/core$/ }, () => ({ path: "./mod.cjs", external: true }));
    plugin.onResolve({ filter: /^@testenv\/core\/internal$/ }, () => ({ path: "./internal.cjs", external: true }));
  },
};

/** What the scopes throw must be the core's `TestEnvError`. */
const errorsFromCore: Plugin = {
  name: "errors",
  setup: (plugin) =>
    plugin.onResolve({ filter: /(^\.|\/base)\/error\.ts$/ }, () => ({ path: "./core.cjs", external: true })),
};

/** Properties that only the settings' own code uses. A Worker's bundler cannot know that, and would keep their names. */
const PRIVATE_NAMES = "addSources allows anyCase ask assignment assignments cached closeList complete convertFor " +
  "delimiter facts fields formerName formerStem found fromJson group groupAt hint holdsCredentials " +
  "how indexed isCurrent isData isDeclared isGroup isInEnvironment isOptional isRequired isSet " +
  "layout levels literals mask merged naming openLists openListsOn otherKeys ownArgs present " +
  "printAndExit put rank reading replacements result rivalStems rivals root routes secrets shared " +
  "shownDefault sourcesOf spelt stem storage takesText threw valueAt variables variants warnings " +
  "wholes winnerAt winners within written";
const PRIVATE_PROPERTIES = new RegExp(`^(${PRIVATE_NAMES.replaceAll(" ", "|")})$`);

/** These must share one `TestEnvError`, because Deno's `assert.throws` compares prototypes. */
const SHARING_MODULES = { mod: "mod.ts", settings: "src/settings/mod.ts" };

const ES_MODULES: Bundle[] = [
  { entry: "npm/settings_portable.ts", file: "settings.portable.mjs", options: { mangleProps: PRIVATE_PROPERTIES } },
  // Deno could load a part on demand only through Node's modules, which cost more than all the parts.
  { entry: "src/runners/setup.ts", file: "setup.deno.mjs", runtime: "deno", keepsNames: true },
  { entry: "npm/setup_bun.ts", file: "setup.bun.mjs", runtime: "bun", cutouts: CUTOUTS_OF_BUN },
];

const COMMON_JS: Bundle[] = [
  { entry: "npm/core.ts", file: "cjs/core.cjs", keepsNames: true, options: { plugins: [partsOnDemand] } },
  { entry: "npm/scopes.ts", file: "cjs/scopes.cjs", options: { plugins: [errorsFromCore] } },
  { entry: "npm/wrappers.ts", file: "cjs/wrappers.cjs", options: WRAPPER_OPTIONS },
  { entry: "src/settings/mod.ts", file: "settings.cjs" },
  { entry: "npm/bin.ts", file: "bin.cjs", options: { plugins: [coreFromEntryPoints] } },
  { entry: "npm/replay.ts", file: "cjs/replay.cjs", runtime: "node", cutouts: CUTOUTS_OF_NODE_REPLAY },
  { entry: "npm/in_sandbox.ts", file: "cjs/in_sandbox.cjs", runtime: "node" },
];

const PARTS: Bundle[] = [
  { entry: "src/runners/parts/audit.ts", file: "cjs/audit.cjs" },
  { entry: "src/runners/parts/guards.ts", file: "cjs/guards.cjs" },
  { entry: "src/runners/parts/installed_runners.ts", file: "cjs/installed_runners.cjs" },
  { entry: "src/runners/parts/leaks.ts", file: "cjs/leaks.cjs" },
  { entry: "src/runners/parts/temp_dirs.ts", file: "cjs/temp_dirs.cjs" },
];

export async function buildBundles(): Promise<void> {
  await Promise.all([...ES_MODULES, ...COMMON_JS, ...PARTS].map(writeBundle));
  await writeSharingModules(SHARING_MODULES);
}
