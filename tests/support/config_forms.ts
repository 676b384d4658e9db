// Small configs in the forms that public projects use. Each gives its tests the global KEPT, which shows that an edit
// has lost none of its settings. The first file is the config. A form with `byHand` is one that init must leave alone.
const DEFINE = 'import { defineConfig } from "vitest/config";\n';
const MERGE = 'import { defineConfig, mergeConfig } from "vitest/config";\n';
const OWN = 'const own = () => ({ name: "own", config: () => ({ define: { KEPT: "1" } }) });\n';
const KEEP = 'define: { KEPT: "1" }';
const GLOBALS = "globals: { KEPT: 1 }";
const BASE = `${OWN}export default { plugins: [own()] };\n`;

const vitest = (text, more = {}, file = "vitest.config.ts") => ({
  runner: "vitest run",
  files: { [file]: text, ...more },
});
const jest = (text, more = {}, file = "jest.config.js") => ({ runner: "jest", files: { [file]: text, ...more } });
const byHand = (form) => ({ ...form, byHand: true });

export const FORMS = {
  "defineConfig": vitest(`${DEFINE}\nexport default defineConfig({\n  ${KEEP},\n});\n`),
  "plugins on several lines": vitest(
    `${DEFINE}${OWN}export default defineConfig({\n  plugins: [\n    // ours\n    own(),\n  ],\n});`,
  ),
  "tabs, single quotes, CRLF and no semicolons": vitest(
    "\ufeff// SPDX-License-Identifier: MIT\r\n\r\nimport { defineConfig } from 'vitest/config' // why\r\n\r\n" +
      "export default defineConfig({\r\n\tdefine: { KEPT: '1' },\r\n})\r\n",
  ),
  "a plain object": vitest(`export default { ${KEEP} };`, {}, "vitest.config.mjs"),
  "CommonJS": vitest(
    `const { defineConfig } = require("vitest/config");\nmodule.exports = defineConfig({ ${KEEP} });`,
    {},
    "vitest.config.cjs",
  ),
  "Vite's own config": vitest(
    `/// <reference types="vitest/config" />\n${OWN}export default { plugins: [own()] };`,
    {},
    "vite.config.ts",
  ),
  "a name with a type": vitest(
    `import type { ViteUserConfig } from "vitest/config";\nconst config: ViteUserConfig = { ${KEEP} };\nexport default config;`,
  ),
  "satisfies": vitest(`export default { ${KEEP} } satisfies object;`),
  "a function": vitest(`${DEFINE}export default defineConfig(({ mode }) => ({ ${KEEP}, test: { name: mode } }));`),
  "a function with two returns": vitest(`${DEFINE}export default defineConfig(async ({ command }) => {
  const pick = () => { return 1; };
  if (command === "build") return { base: "/" + pick() };
  return { ${KEEP} };
});`),
  "a declared function": vitest(`export default function config() {\n  const made = { ${KEEP} };\n  return made;\n}`),
  "a condition": vitest(`export default process.env.CI ? { base: "/" } : { ${KEEP} };`),
  "plugins that are filtered": vitest(`${OWN}export default { plugins: [own(), false].filter(Boolean) };`),
  "plugins by shorthand": vitest(`${OWN}const plugins = [own()];\nexport default { plugins };`),
  "mergeConfig": vitest(
    `${MERGE}import base from "./vite.config";\nexport default mergeConfig(base, defineConfig({ test: {} }));`,
    { "vite.config.ts": BASE },
  ),
  "mergeConfig in a function": vitest(
    `${MERGE}import base from "./vite.config.js";\nexport default defineConfig(async (env) => mergeConfig(await base(env), { test: {} }));`,
    { "vite.config.ts": `${OWN}export default () => ({ plugins: [own()] });` },
  ),
  "a spread of mergeConfig": vitest(
    `${MERGE}import base from "./base";\nexport default defineConfig({ ...mergeConfig(base, {}) });`,
    { "base.ts": BASE },
  ),
  "a spread of a base": vitest('import base from "./base";\nexport default { ...base, test: {} };', {
    "base.ts": BASE,
  }),
  "a spread after the plugins": vitest('import base from "./base";\nexport default { plugins: [], ...base };', {
    "base.ts": BASE,
  }),
  "a base as it is": vitest('export { default } from "./base";', { "base.ts": BASE }),
  "a helper of the project's": vitest('import { make } from "./shared.js";\nexport default make({ test: {} });', {
    "shared.ts": `${MERGE}export function make(overrides: object) {\n  return mergeConfig({ ${KEEP} }, overrides);\n}`,
  }),
  "projects that are written out": vitest(
    `${DEFINE}export default defineConfig({ test: { projects: [{ ${KEEP}, test: { name: "unit" } }] } });`,
  ),
  "the plain setup beside a global setup": vitest(
    `export default { ${KEEP}, test: { setupFiles: ["@testenv/core/setup"], globalSetup: "./global.mjs" } };`,
    {
      "global.mjs":
        'export default () => { if (process.env.WANTED !== process.env.ADDED) throw new Error("not wired"); };',
    },
  ),
  "a plugin that is commented out": vitest(
    `import testenv from "@testenv/core/vitest";\nexport default { ${KEEP}, plugins: [\n// testenv(),\n] };`,
  ),
  "a name of the project's own": byHand(
    vitest(`import testenv from "./env";\nexport default { define: testenv };`, {
      "env.ts": 'export default { KEPT: "1" };',
    }),
  ),
  "plugins that are assigned later": byHand(
    vitest(`${OWN}const config = {};\nconfig.plugins ??= [own()];\nexport default config;`),
  ),
  "a package's helper": byHand(
    vitest(
      `import { resolve } from "node:path";\nexport default JSON.parse(resolve('{ "define": { "KEPT": "1" } }').replace(/^[^{]*/, ""));`,
    ),
  ),

  "an object with a type in a comment": jest(
    `// @ts-check\n/** @type {import('jest').Config} */\nmodule.exports = {\n  ${GLOBALS},\n};\n`,
  ),
  "a licence and use strict": jest(`/*\n * Copyright\n */\n\n'use strict'\n\nmodule.exports = { ${GLOBALS} }`),
  "a name": jest(`const config = { ${GLOBALS} };\n\nmodule.exports = config;\n`),
  "an ES module": jest(`export default { ${GLOBALS} };`, {}, "jest.config.mjs"),
  "TypeScript": jest(
    `import type { Config } from "jest";\n\nconst config: Config = { ${GLOBALS} };\n\nexport default config;\n`,
    {},
    "jest.config.mts",
  ),
  "an async function": jest(`module.exports = async () => ({ ${GLOBALS} });`),
  "a declared async function": jest(
    `export default async function () {\n  return { ${GLOBALS} };\n}\n`,
    {},
    "jest.config.mjs",
  ),
  "a base that is spread": jest('const base = require("./base");\nmodule.exports = { ...base, setupFiles: [] };', {
    "base.js": `module.exports = { ${GLOBALS} };`,
  }),
  "a base that is required": jest('module.exports = require("./base.json");', {
    "base.json": '{ "globals": { "KEPT": 1 } }',
  }),
  "next/jest": jest(
    `const nextJest = require("next/jest");\nconst create = nextJest();\nmodule.exports = create({ ${GLOBALS} });`,
  ),
  "a preset": jest('module.exports = { preset: "./preset/jest-preset.js" };', {
    "preset/jest-preset.js": `module.exports = { ${GLOBALS} };`,
  }),
  "a function of the project's": jest(
    `const make = (more) => ({ ${GLOBALS}, ...more });\nmodule.exports = make({ verbose: true });`,
  ),
  "projects": jest(`module.exports = { projects: [{ displayName: "unit", ${GLOBALS} }] };`),
  "a config that is changed after its export": byHand(
    jest(`const config = {};\nmodule.exports = config;\nconfig.globals = { KEPT: 1 };`),
  ),
};
