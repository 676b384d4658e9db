// init on configs that are code, and then the real runner.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { FORMS } from "../support/config_forms.ts";
import { project } from "../support/project.ts";

const CHECK =
  'test("t", () => { if (KEPT !== 1 || process.env.ADDED !== process.env.WANTED) throw new Error("wrong"); });';

function isWithin(old, edited) {
  let at = 0;
  for (const character of edited) if (character === old[at]) at++;
  return at === old.length;
}

test("init wires at least nine in ten of the forms", () => {
  const forms = Object.values(FORMS);
  assert.ok(forms.length >= 30 && forms.filter(({ byHand }) => byHand).length * 10 <= forms.length);
});

describe("init and a config", { concurrency: 2 }, () => {
  for (const [name, { runner, files, byHand }] of Object.entries(FORMS)) {
    test(`${runner}: ${name}`, async () => {
      const header = runner === "jest" ? "" : 'import { test } from "vitest";';
      const manifest = JSON.stringify({ scripts: { test: runner } });
      // A config in TypeScript needs a Node that can run it.
      const made = project({ ...files, "package.json": manifest, "a.test.js": header + CHECK }, "newest");
      const texts = () => Object.keys(files).map(made.read);
      const { stdout } = await made.ok("testenv init");
      const edited = texts();
      assert.match(stdout, byHand ? /Left to do:\n +For \w+, add to/ : /Wired up .*\nNothing is left to do/);
      if (byHand) assert.deepEqual(edited, Object.values(files));
      Object.values(files).forEach((old, at) => assert.ok(isWithin(old, edited[at]), edited[at]));

      made.write("testenv.toml", 'ADDED = "1"');
      const again = await made.ok(`testenv init && ${runner}`, { env: byHand ? {} : { WANTED: "1" } });
      assert.doesNotMatch(again.output, /Wired up|testenv:/);
      assert.deepEqual(texts(), edited);
    });
  }
});

test("an edit keeps the file's quotes, indent, semicolons and line ends, and each comment's place", async () => {
  for (
    const [name, wanted] of [
      [
        "tabs, single quotes, CRLF and no semicolons",
        "\ufeff// SPDX-License-Identifier: MIT\r\n\r\nimport { defineConfig } from 'vitest/config' // why\r\n" +
        "import testenv from '@testenv/core/vitest'\r\n\r\n" +
        "export default defineConfig({\r\n\tplugins: [testenv()],\r\n\tdefine: { KEPT: '1' },\r\n})\r\n",
      ],
      [
        "an object with a type in a comment",
        '// @ts-check\nconst { withTestenv } = require("@testenv/core/jest");\n\n' +
        "/** @type {import('jest').Config} */\nmodule.exports = withTestenv({\n  globals: { KEPT: 1 },\n});\n",
      ],
    ]
  ) {
    const { files } = FORMS[name];
    const made = project(files);
    await made.ok("testenv init");
    assert.equal(made.read(Object.keys(files)[0]), wanted);
  }
});

test("a base that has the plugin is enough, and keeps its options", async () => {
  const files = {
    "base.mjs":
      'import testenv from "@testenv/core/vitest";\nexport default { plugins: [testenv({ profile: "e2e" })] };',
    "vitest.config.mjs":
      'import { mergeConfig } from "vitest/config";\nimport base from "./base.mjs";\nexport default mergeConfig(base, {});',
  };
  const made = project(files);
  assert.match((await made.ok("testenv init")).stdout, /already wired up.*\nNothing is left/);
  assert.deepEqual(Object.keys(files).map(made.read), Object.values(files));
});

const SEES = 'require("node:assert").equal(process.env.ADDED, "1");';
const MOCHA = { "a.js": `it("t", () => { void OWN; ${SEES} });`, "own.js": `globalThis.OWN = 1; ${SEES}` };
for (
  const [runner, files] of [
    ["mocha a.js", { ...MOCHA, ".mocharc.js": 'module.exports = { require: "./own.js" };' }],
    ["mocha a.js", { ...MOCHA, ".mocharc.yml": "# ours\r\nrequire:\r\n  - ./own.js\r\n" }],
    ["mocha a.js", { ...MOCHA, ".mocharc.yml": "require: ./own.js # ours" }],
    ["mocha a.js", { ...MOCHA, ".mocharc.yml": "require: [./own.js]" }],
    ["mocha a.js", { ...MOCHA, ".mocharc.yaml": "file: ./own.js" }],
    ["ava", {
      "ava.config.mjs": 'export default { files: ["a.js"] };',
      "a.js": `require("ava")("t", (t) => { ${SEES} t.pass(); });`,
    }],
    ["playwright test", {
      "playwright.config.ts": 'import { defineConfig } from "@playwright/test";\nexport default defineConfig({});',
      "a.spec.js": `require("@playwright/test").test("t", () => { ${SEES} });`,
    }],
    ["jest", {
      "jest.config.json":
        '{ "preset": "./preset/jest-preset.js", "globalSetup": "<rootDir>/global.js", "projects": [{ "displayName": "a" }] }',
      "preset/jest-preset.js": "module.exports = {};",
      "global.js":
        `const { ADDED } = process.env;\nmodule.exports = async () => require("node:assert").equal(ADDED, "1");`,
      "a.test.js": `test("t", () => { ${SEES} });`,
    }],
  ]
) {
  test(`init wires ${runner} in ${JSON.stringify(Object.entries(files).find(([name]) => /rc|config/.test(name)))}`, async () => {
    const made = project({ ...files, "package.json": JSON.stringify({ scripts: { test: runner } }) });
    assert.match((await made.ok("testenv init")).stdout, /Nothing is left to do/);
    assert.doesNotMatch(
      (await made.ok(`echo 'ADDED = "1"' >> testenv.toml && testenv init && ${runner}`)).output,
      /Wired up|testenv:/,
    );
  });
}
