// What the files before it have left in their worker must not spoil a test file's config.
import assert from "node:assert/strict";
import { sees, under, versionsOf } from "../support/runners.ts";

const SHARING = ["vitest forks, no isolation"];

/** Two files that each record some variables and then run `code`, so that their order is no matter. */
const twoFiles = (names, code) =>
  Object.fromEntries(["a", "b"].map((file) => [
    file,
    `test("t", () => { record("${file}", ${JSON.stringify(names)}.map((name) => process.env[name])); ${code} });`,
  ]));

under(SHARING, "a template follows what a setup file before testenv's sets for each test file", {
  files: {
    "testenv.toml": 'URL = { value = "db://localhost/{DB}", transform = true }',
    "db.mjs": 'import { expect } from "vitest"; process.env.DB = /(\\w)\\.test/.exec(expect.getState().testPath)[1];',
    "vitest.config.mjs":
      'export default { test: { isolate: false, setupFiles: ["./db.mjs", "@testenv/core/setup"] } };',
  },
  tests: { a: sees({ URL: "db://localhost/a" }), b: sees({ URL: "db://localhost/b" }) },
});

under(SHARING, "with files = restore, what an earlier file left does not reach a template", {
  files: {
    "testenv.toml": 'leaks = { files = "restore" }\nURL = { value = "db://{DB_HOST:-localhost}", transform = true }',
  },
  tests: twoFiles(["URL"], 'process.env.DB_HOST = "left";'),
  then: (made) => assert.deepEqual(Object.values(made.records()), [["db://localhost"], ["db://localhost"]]),
});

under(SHARING, "a forbidden value that an earlier file's module left in a template's input fails the next file too", {
  files: {
    "testenv.toml":
      'URL = { value = "db://{DB_HOST:-localhost}", transform = true }\nDB_HOST = { hosts = "localhost" }',
    "shared.mjs": 'process.env.DB_HOST = "live.example.com";',
  },
  tests: Object.fromEntries(
    ["a", "b"].map((file) => [file, `import "./shared.mjs"; test("t", () => record("${file}"));`]),
  ),
  fails: true,
  shows: [/DB_HOST .* names the host live\.example\.com/],
  then: (made) => assert.deepEqual(made.records(), {}),
});

under(SHARING, "the config is not applied a second time after a test has removed testenv's own variables", {
  files: { "testenv.toml": 'OPTS = { value = "{OPTS:-}-x{TESTENV_RUN_ID}", transform = true }' },
  tests: twoFiles(
    ["OPTS"],
    'for (const name of Object.keys(process.env)) if (name.startsWith("TESTENV_")) delete process.env[name];',
  ),
  env: { TESTENV_RUN_ID: "abcd1234" },
  then: (made) => assert.deepEqual(Object.values(made.records()), [["-xabcd1234"], ["-xabcd1234"]]),
});

under(versionsOf("jest"), "what one project's setup file sets does not reach another project", {
  files: {
    "testenv.toml": 'ROOT = "1"',
    "a/testenv.toml": 'X = "config"',
    "setup.cjs": 'process.env.X = "setup file";',
    "in_order.cjs": `module.exports = class {
  sort(tests) { return tests.toSorted((one, other) => one.path < other.path ? -1 : 1); }
  cacheResults() {}
};`,
    "jest.config.cjs": `module.exports = require("@testenv/core/jest").withTestenv({
  testSequencer: "./in_order.cjs",
  projects: [
    { transform: {}, testRegex: "one.test.cjs$", setupFiles: ["./setup.cjs"] },
    { transform: {}, testRegex: "two.test.cjs$" },
  ],
});`,
  },
  tests: { "a/one": sees({ X: "setup file" }), "b/two": sees({ X: null, ROOT: "1" }) },
  shows: [/2 passed/],
});

under(versionsOf("jest"), "each file builds on what a setup file before testenv's has loaded", {
  files: {
    "testenv.toml": 'DB = { value = "{DB}_test", transform = true }',
    "defaults.cjs": 'process.env.DB ??= "dev";',
    "jest.config.cjs":
      'module.exports = { transform: {}, testRegex: "test.cjs$", setupFiles: ["./defaults.cjs", "@testenv/core/setup"] };',
  },
  tests: { a: sees({ DB: "dev_test" }), b: sees({ DB: "dev_test" }) },
  shows: [/2 passed/],
});
