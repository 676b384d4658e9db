// One config for several packages, under the real runners and in the audit.
import assert from "node:assert/strict";
import { test } from "node:test";
import { project } from "../support/project.ts";
import { sees, under } from "../support/runners.ts";

const OWN_FILES = {
  files: {
    "testenv.toml": 'env_files = ["{TESTENV_PACKAGE}/.env.test"]',
    "one/package.json": '{ "name": "one" }',
    "one/.env.test": "DB=one\nAPI_TOKEN=made-up-token",
    "two/package.json": '{ "name": "two" }',
    "two/.env.test": "DB=two",
  },
  tests: { "one/test/a": sees({ DB: "one" }), "two/b": sees({ DB: "two", API_TOKEN: null }) },
};

under(
  ["node:test", "jest", "vitest forks, no isolation", "deno", "bun --isolate"],
  "each package has its own env file",
  OWN_FILES,
);
under(["bun", "mocha"], "one process stops at a package with other values", {
  ...OWN_FILES,
  fails: true,
  shows: [/its package has its own .*DB/],
  hides: [/made-up/],
});
under(["node:test"], "--redact runs no package whose own secrets it would miss", {
  ...OWN_FILES,
  command: "testenv --redact -- RUN",
  fails: true,
  shows: [/--redact does not mask its API_TOKEN/],
});

const reading = (names) =>
  `import { test } from "node:test";\ntest("t", () => void [${names.map((name) => `process.env.${name}`)}]);`;
const NODE = "node --require @testenv/core/setup --test";

test("the audit calls a shared config's variable unused only once every package has run", async () => {
  const made = project({
    "package.json": '{ "workspaces": ["*"] }',
    "testenv.toml": "DB = 1\nMAIL = 1\nOLD = 1",
    "api/package.json": "{}",
    "api/a.test.mjs": reading(["DB"]),
    "web/package.json": "{}",
    "web/a.test.mjs": reading(["MAIL"]),
    "docs/package.json": "{}",
  });
  const unused = async (line, cwd) =>
    (await made.ok(`testenv audit -- ${line}`, { cwd })).stderr.match(/(?<=UNUSED {2,})\w+/g);
  assert.deepEqual(await unused(NODE), ["OLD"]);
  assert.deepEqual([await unused(`${NODE} api/a.test.mjs`), await unused(NODE, "api")], [null, null]);
  made.write("own.test.mjs", reading(["OLD"]));
  assert.equal(await unused(`${NODE} api/a.test.mjs web/a.test.mjs`), null);
  made.write("api/testenv.toml", 'extends = "../testenv.toml"\nOWN = 1');
  assert.deepEqual(await unused(NODE, "api"), ["OWN"]);
});

test("the audit folds a long list of missing names", async () => {
  const names = Array.from({ length: 30 }, (_, at) => `FLAG_${at}`);
  const made = project({ "testenv.toml": "", "a.test.mjs": reading(names) });
  const { stderr } = await made.ok(`testenv audit --json all.json -- ${NODE}`);
  assert.match(stderr, /audit:\n( {2}MISSING .*\n){10} {2}and 20 more .*--json/);
  assert.equal(JSON.parse(made.read("all.json")).length, 30);
});

for (
  const use of [
    "const env = Bun.env;",
    'const env = Bun["env"];',
    'import bun from "bun"; const env = { DB: bun.env.DB };',
    'import { env } from "bun";',
    'const env = { DB: Bun.env["D" + "B"] };',
  ]
) {
  under(["bun"], `the audit calls nothing unused after ${use}`, {
    files: { "testenv.toml": "DB = 1" },
    tests: { a: `${use}\ntest("t", () => assert.equal(env.DB, "1"));` },
    command: "testenv audit -- RUN",
    shows: [/may be incomplete.*Bun\.env/],
    hides: [/UNUSED/],
  });
}

for (
  const folder of [
    "node_modules/@jsr/valibot__valibot",
    "node_modules/@zod/zod",
    "any-name/npm/registry.test/repo/zod/4.0.0",
  ]
) {
  test(`the audit takes a read by ${folder} for the project's`, async () => {
    const made = project({
      "testenv.toml": "",
      [`${folder}/index.mjs`]: "export const parse = (env) => env.FEATURE;",
      "a.test.mjs": `import { parse } from "./${folder}/index.mjs";\nDeno.test("t", () => void parse(process.env));`,
    });
    const preload = "../node_modules/@testenv/core/npm/dist/setup.deno.mjs";
    const { stderr } = await made.ok(`testenv audit -- deno test -A --no-check --preload ${preload} a.test.mjs`);
    assert.match(stderr, /MISSING +FEATURE .*a\.test\.mjs:2/);
  });
}

under(["jest"], "the audit does not blame the shell for what a preset's setup file has set", {
  files: {
    "testenv.toml": "",
    "jest.config.cjs":
      'module.exports = require("@testenv/core/jest").withTestenv({ preset: "./preset.cjs", testRegex: "test.cjs$" });',
    "preset.cjs": 'module.exports = { setupFiles: [require.resolve("./own.cjs")] };',
    "own.cjs": 'process.env.WHO = "preset";',
  },
  env: { FROM_SHELL: "1" },
  tests: { a: 'test("t", () => assert.ok(process.env.WHO && process.env.FROM_SHELL));' },
  command: "testenv audit -- RUN",
  shows: [/UNDECLARED +FROM_SHELL/],
  hides: [/WHO/],
});
