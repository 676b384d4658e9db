// The files that package.json names. Each only passes on what a bundle exports.
import path from "node:path";
import * as internal from "../../internal.ts";
import * as mod from "../../mod.ts";
import * as scopes from "../../npm/scopes.ts";
import { dist, writeFile } from "./common.ts";

const CORE = 'require("./cjs/core.cjs")';
const REPLAY = 'require("./cjs/replay.cjs")';
const IN_SANDBOX = 'require("./cjs/in_sandbox.cjs")';

/** The lines that export `names` from one of the CommonJS bundles. */
function exportsFrom(bundle: string, names: string[]): string {
  // Each export is written out, so that Node finds it when an ES module imports the file.
  const assignments = names.map((name) => `exports.${name} = ${bundle}.${name};\n`).join("");
  return `const ${bundle} = require("./cjs/${bundle}.cjs");\n${assignments}`;
}

/**
 * The line that keeps Jest's `automock` from replacing the bundles that an entry point requires. `sample` is one of
 * their functions. The name `self` keeps a user's bundler from looking for Jest.
 */
function unmocking(sample: string, bundles: string[]): string {
  const calls = bundles.map((bundle) => `.unmock("./cjs/${bundle}.cjs")`).join("");
  return `if (${sample}.mock) { const self = module; self.require("@jest/globals").jest${calls}; }`;
}

function modCjs(): string {
  const fromCore = Object.keys(mod).filter((name) => !(name in scopes));
  const start = `"use strict";\n${unmocking(`${CORE}.run`, ["core", "scopes"])}\n`;
  return `${start}${exportsFrom("core", fromCore)}${exportsFrom("scopes", Object.keys(scopes))}`;
}

// Vite turns the config of a CommonJS project into CommonJS. Its default import is the whole of module.exports.
const VITEST_CJS = `"use strict";
const testenv = require("./cjs/wrappers.cjs").vitestPlugin;
module.exports = Object.assign(testenv, { default: testenv });
`;

// Where an earlier setup has run, this one most likely replays. Jest's sandbox always starts with the replay's code,
// which loads the part for temp_dir in the right place. That code is built for Node alone.
const MAY_REPLAY = '!("Bun" in globalThis || "Deno" in globalThis) &&\n' +
  "  (process.env.TESTENV_STATE !== undefined || process.env.JEST_WORKER_ID !== undefined)";

const SETUP_CJS = `"use strict";
const mayReplay = ${MAY_REPLAY};

function load() {
  if (!mayReplay) return ${CORE};
  if (process.env.JEST_WORKER_ID === undefined) return ${REPLAY};
  ${unmocking(`${IN_SANDBOX}.requireReplay`, ["in_sandbox"])}
  return ${IN_SANDBOX}.requireReplay();
}

const setup = load();
exports.mochaHooks = setup.run(typeof __filename === "string" ? __filename : undefined);
`;

// Vitest runs this for each file, and gives it a `require` that loads a module beside the tests. A bundler follows that.
const SETUP_MJS = `const mayReplay = ${MAY_REPLAY};

function load() {
  if (typeof require === "function") return mayReplay ? ${REPLAY} : ${CORE};
  const modules = process.getBuiltinModule?.("node:module");
  if (!modules) throw new Error("Cannot start: testenv needs Node 20.16, 22.3 or later.");
  return modules.createRequire(import.meta.url)(mayReplay ? "./cjs/replay.cjs" : "./cjs/core.cjs");
}

export const mochaHooks = load().run(import.meta.filename);
`;

export function writeEntryPoints(): void {
  const files = {
    "mod.cjs": modCjs(),
    "internal.cjs": `"use strict";\n${exportsFrom("core", Object.keys(internal))}`,
    "internal.mjs": 'export * from "./internal.cjs";\n',
    "jest.cjs": `"use strict";\n${exportsFrom("wrappers", ["withTestenv"])}`,
    "jest.mjs": 'export { withTestenv } from "./jest.cjs";\n',
    "vitest.cjs": VITEST_CJS,
    "vitest.mjs": 'export { default } from "./vitest.cjs";\n',
    "setup.cjs": SETUP_CJS,
    "setup.mjs": SETUP_MJS,
  };
  for (const [name, text] of Object.entries(files)) writeFile(path.join(dist, name), text);
}
