// For each module system there is one bundle of the whole core and one of the settings. The setup has smaller ones too,
// which let it do without the core.
import type { Plugin } from "esbuild";
import { type Bundle, writeBundle } from "./bundle.ts";

/** The plugins look for the setup beside themselves, which is in the folder above the core's bundle. */
function coreOptions(urlOfFolder: string): Bundle["options"] {
  return {
    define: { "import.meta.url": "plugin.url" },
    banner: { js: `const plugin = { get url() { return ${urlOfFolder}; } };` },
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

/** Properties that only the settings' own code uses. A Worker's bundler cannot know that, and would keep their names. */
const PRIVATE_NAMES = "addSources allows anyCase ask assignment assignments cached closeList complete convertFor " +
  "delimiter facts fields formerName formerStem found fromJson group groupAt hint holdsCredentials " +
  "how indexed isCurrent isData isDeclared isGroup isInEnvironment isOptional isRequired isSet " +
  "layout levels literals mask merged naming openLists openListsOn otherKeys ownArgs present " +
  "printAndExit put rank reading replacements result rivalStems rivals root routes secrets shared " +
  "shownDefault sourcesOf spelt stem storage takesText threw valueAt variables variants warnings " +
  "wholes winnerAt winners within written";
const PRIVATE_PROPERTIES = new RegExp(`^(${PRIVATE_NAMES.replaceAll(" ", "|")})$`);

const ES_MODULES: Bundle[] = [
  {
    entry: "npm/core.ts",
    file: "esm/core.mjs",
    hasShortNames: true,
    options: {
      ...coreOptions('import.meta.url.slice(0, import.meta.url.lastIndexOf("/"))'),
      plugins: [errorsFrom("./error.mjs")],
    },
  },
  { entry: "src/base/error.ts", file: "esm/error.mjs" },
  {
    entry: "src/settings/mod.ts",
    file: "settings.mjs",
    hasShortNames: true,
    options: { plugins: [errorsFrom("./esm/error.mjs")] },
  },
  { entry: "npm/settings_portable.ts", file: "settings.portable.mjs", options: { mangleProps: PRIVATE_PROPERTIES } },
  // Deno could load a part on demand only through Node's modules, which cost more than all the parts.
  { entry: "src/runners/setup.ts", file: "setup.deno.mjs", runtime: "deno" },
  { entry: "npm/setup_bun.ts", file: "setup.bun.mjs", runtime: "bun" },
  { entry: "src/runners/parts/loading.ts", file: "esm/loading.mjs", runtime: "bun" },
  { entry: "src/runners/parts/leaks.ts", file: "esm/leaks.mjs", runtime: "bun" },
  { entry: "src/runners/parts/audit.ts", file: "esm/audit.mjs", runtime: "bun" },
];

const COMMON_JS: Bundle[] = [
  {
    entry: "npm/core_and_setup.ts",
    file: "cjs/core.cjs",
    options: coreOptions('require("node:url").pathToFileURL(__dirname).href'),
  },
  { entry: "src/settings/mod.ts", file: "settings.cjs", hasShortNames: true },
  { entry: "npm/bin.ts", file: "bin.cjs", hasShortNames: true, options: { plugins: [coreFromEntryPoints] } },
  {
    entry: "npm/replay.ts",
    file: "cjs/replay.cjs",
    runtime: "node",
    options: { external: ["./*.cjs"] },
  },
  { entry: "npm/in_sandbox.ts", file: "cjs/in_sandbox.cjs", runtime: "node", options: { external: ["./replay.cjs"] } },
  { entry: "src/runners/parts/installed_runners.ts", file: "cjs/installed_runners.cjs", runtime: "node" },
  { entry: "src/runners/parts/guards.ts", file: "cjs/guards.cjs", runtime: "node" },
  { entry: "src/runners/parts/leaks.ts", file: "cjs/leaks.cjs", runtime: "node" },
  { entry: "src/runners/parts/temp_dirs.ts", file: "cjs/temp_dirs.cjs", runtime: "node" },
];

export async function buildBundles(): Promise<void> {
  await Promise.all([...ES_MODULES, ...COMMON_JS].map(writeBundle));
}
