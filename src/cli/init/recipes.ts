// One recipe for each runner.

/** How the setup gets into a config that is code. */
export type CodeEdit =
  | { readonly kind: "first import"; readonly specifier: string }
  /** A function that goes around what the config exports. */
  | { readonly kind: "wrapper"; readonly specifier: string; readonly name: string }
  /** An item for the list at `key`: the module's name, or with `plugin` a call of its default export. */
  | { readonly kind: "list"; readonly specifier: string; readonly key: string; readonly plugin?: string };

/** What `testenv init` knows of a runner: how to find it in a project, and how to add the setup to it. */
export interface InitRecipe {
  readonly name: string;
  /** How a script starts it. */
  readonly command: RegExp;
  /** What runs the tests where no script does. */
  readonly run: string;
  /** The dependency that shows it. */
  readonly package?: string;
  /** The files that can hold its settings, best first. A final `*` is any ending of a script. */
  readonly configs: readonly string[];
  /** Those that it takes last, and that are no sign of it. */
  readonly sharedConfigs?: readonly string[];
  /** Other files that are a sign of it. */
  readonly signs?: readonly string[];
  /** The flags that name a config, and those that name the folder to look in. */
  readonly configFlags?: readonly string[];
  readonly folderFlags?: readonly string[];
  /** Where it looks for a config besides its own folder. A new config would hide one from there. */
  readonly search?: "up" | "up to the package" | "up from the package";
  /** The major version from which it looks only in its own folder. */
  readonly searchEndedIn?: number;
  /** A script that starts an unknown program is not taken to start such a runner. */
  readonly isEndToEnd?: boolean;
  /** The setting that names another config, whose `list` this one's would replace. */
  readonly extendsKey?: string;
  /** The key of package.json that can hold its settings. */
  readonly key?: string;
  /** The keys that lead to its list of modules to load first. */
  readonly list?: readonly string[];
  /** What goes in that list, if not the setup. */
  readonly entry?: string;
  /** The setting for the folder that those modules are resolved from. */
  readonly rootKey?: string;
  /** The settings that name modules which run before that list is loaded, or after the tests in the same process. */
  readonly globalSetupKeys?: readonly string[];
  /** The setting for projects, which do not take the setup from that list. */
  readonly projectsKey?: string;
  /** The flag that lists projects in the place of that setting. */
  readonly projectsFlag?: string;
  /** The flag that takes the setup in a script: always, or only `when` the script has such an argument. */
  readonly flag?: { readonly name: string; readonly when?: RegExp };
  /** The paths of its test files, where each of them can import the setup in the place of the flag. */
  readonly testFiles?: RegExp;
  readonly codeEdit?: CodeEdit;
  /** What to add by hand to a file that is code. By default it is the `list`. */
  lines?(isCommonJs: boolean): string[];
  /** The config to write where there is none. */
  readonly starter?: { readonly file: string; readonly text: string };
  /** The env files that it loads by itself, the last one winning, unless its command or config says otherwise. */
  readonly loads?: { readonly files: readonly string[]; readonly unless: RegExp };
  /** For a runner that comes with a runtime, and so is taken to be in use only when no other is. */
  readonly runtime?: {
    readonly global: string;
    readonly signs: readonly string[];
    readonly package?: string;
  };
}

export const SETUP = "@testenv/core/setup";

export function firstImportLine(isCommonJs: boolean): string {
  return `${isCommonJs ? `require("${SETUP}")` : `import "${SETUP}"`}; // as its first line`;
}

const VITEST_IMPORT = 'import testenv from "@testenv/core/vitest";';
const JEST_IMPORT = 'import { withTestenv } from "@testenv/core/jest";';

const vitest: InitRecipe = {
  name: "Vitest",
  command: /\bvitest\b/,
  package: "vitest",
  configs: ["vitest.config.*"],
  sharedConfigs: ["vite.config.*"],
  signs: ["vitest.workspace.*", "vitest.workspace.json"],
  configFlags: ["--config", "-c"],
  folderFlags: ["--root", "-r"],
  search: "up",
  searchEndedIn: 5,
  globalSetupKeys: ["globalSetup"],
  codeEdit: { kind: "list", specifier: "@testenv/core/vitest", key: "plugins", plugin: "testenv" },
  lines: (isCommonJs) => [
    isCommonJs ? 'const testenv = require("@testenv/core/vitest");' : VITEST_IMPORT,
    "plugins: [testenv()], // beside any that it has",
  ],
  starter: { file: "vitest.config.mjs", text: `${VITEST_IMPORT}\n\nexport default { plugins: [testenv()] };\n` },
  run: "vitest run",
};

const jest: InitRecipe = {
  name: "Jest",
  command: /\bjest\b/,
  package: "jest",
  configs: ["jest.config.*", "jest.config.json"],
  configFlags: ["--config", "-c"],
  search: "up to the package",
  key: "jest",
  list: ["setupFiles"],
  rootKey: "rootDir",
  globalSetupKeys: ["globalSetup", "globalTeardown"],
  codeEdit: { kind: "wrapper", specifier: "@testenv/core/jest", name: "withTestenv" },
  projectsKey: "projects",
  projectsFlag: "--projects",
  flag: { name: "--setupFiles", when: /^--setupFiles(=|$)/ },
  lines: (isCommonJs) =>
    isCommonJs
      ? [
        'const { withTestenv } = require("@testenv/core/jest");',
        "module.exports = withTestenv(config); // around what it exports now",
      ]
      : [JEST_IMPORT, "export default withTestenv(config); // around what it exports now"],
  starter: { file: "jest.config.mjs", text: `${JEST_IMPORT}\n\nexport default withTestenv({});\n` },
  run: "jest",
};

const playwright: InitRecipe = {
  name: "Playwright Test",
  command: /\bplaywright test\b/,
  package: "@playwright/test",
  isEndToEnd: true,
  configs: ["playwright.config.*"],
  configFlags: ["--config", "-c"],
  codeEdit: { kind: "first import", specifier: SETUP },
  lines: (isCommonJs) => [firstImportLine(isCommonJs)],
  starter: { file: "playwright.config.mjs", text: `import "${SETUP}";\n\nexport default {};\n` },
  run: "playwright test",
};

const ava: InitRecipe = {
  name: "AVA",
  command: /\bava\b/,
  package: "ava",
  configs: ["ava.config.*"],
  configFlags: ["--config"],
  search: "up from the package",
  key: "ava",
  list: ["require"],
  codeEdit: { kind: "list", specifier: SETUP, key: "require" },
  starter: { file: "ava.config.mjs", text: 'export default { require: ["@testenv/core/setup"] };\n' },
  run: "ava",
};

export const DENO: InitRecipe = {
  name: "Deno",
  command: /\bdeno test\b/,
  configs: [],
  testFiles: /(^|[._/])test\.[cm]?[jt]sx?$/,
  flag: { name: "--preload" },
  runtime: { global: "Deno", signs: ["deno.json", "deno.jsonc"] },
  run: "deno test",
};

const bun: InitRecipe = {
  name: "Bun",
  command: /\bbun(?: --(?:no-env-file|env-file=\S+|bun|smol|watch))* test\b/,
  configs: ["bunfig.toml"],
  configFlags: ["--config", "-c"],
  folderFlags: ["--cwd"],
  list: ["test", "preload"],
  entry: "@testenv/core/preload",
  starter: { file: "bunfig.toml", text: '[test]\npreload = ["@testenv/core/preload"]\n' },
  loads: {
    files: [".env", ".env.test", ".env.test.local"],
    unless: /--(no-)?env-file|\bNODE_ENV=(?!["']?test\b)|^\s*(env|file)\s*=\s*false/m,
  },
  runtime: {
    global: "Bun",
    signs: ["bun.lock", "bun.lockb", "bunfig.toml"],
    package: "@types/bun",
  },
  run: "bun test",
};

const nodeTest: InitRecipe = {
  name: "node:test",
  command: /\b(node|tsx)(?= (?:[^&|;]* )?--test(?![\w-]))/,
  configs: [],
  flag: { name: "--require" },
  run: `node --require ${SETUP} --test`,
};

const mocha: InitRecipe = {
  name: "Mocha",
  command: /\b_?mocha\b/,
  package: "mocha",
  configs: [
    ".mocharc.cjs",
    ".mocharc.js",
    ".mocharc.mjs",
    ".mocharc.yaml",
    ".mocharc.yml",
    ".mocharc.jsonc",
    ".mocharc.json",
  ],
  configFlags: ["--config"],
  search: "up",
  extendsKey: "extends",
  key: "mocha",
  list: ["require"],
  codeEdit: { kind: "list", specifier: SETUP, key: "require" },
  // What the command line requires comes before what the config does.
  flag: { name: "--require", when: /^(--no-config|--no-package|--require|-r)(=|$)/ },
  starter: { file: ".mocharc.json", text: `{ "require": ["${SETUP}"] }\n` },
  run: "mocha",
};

export const RECIPES: readonly InitRecipe[] = [vitest, jest, playwright, ava, DENO, bun, nodeTest, mocha];
