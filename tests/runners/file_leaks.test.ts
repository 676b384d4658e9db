import assert from "node:assert/strict";
import { leakCheckedVersionsOf, under, vitestConfig } from "../support/runners.ts";

// The order of files is the runner's choice, so both leak and both look.
const leaky = (name, other) =>
  `beforeAll(() => { record("${name}", [process.env.BY_${other}, process.env.KEPT, process.env.BY_USER]);
  process.env.BY_${name} = ["never", "shown"].join("-"); delete process.env.KEPT; });
test("t", () => assert.ok(process.env.BY_${name}));`;
const inDescribe = (body) => `describe("group", () => { ${body} });`;
const LEAKY = { a: leaky("A", "B"), b: leaky("B", "A") };
// A top-level hook of Mocha's belongs to no file.
const LEAKY_MOCHA = { a: inDescribe(LEAKY.a), b: inDescribe(LEAKY.b) };

const config = (mode) => ({ "testenv.toml": `leaks = { files = "${mode}" }\nKEPT = "yes"` });
const startsClean = (byUser = null) => (made) =>
  assert.deepEqual(made.records(), { A: [null, "yes", byUser], B: [null, "yes", byUser] });
const NAMES_BOTH = [
  /a\.test\.mjs leaked BY_A \(added\), KEPT \(removed\)\./,
  /b\.test\.mjs leaked BY_B \(added\), KEPT \(removed\)\./,
];

for (
  const [runners, tests, files, command] of [
    [["bun", "deno"], LEAKY],
    [leakCheckedVersionsOf("mocha"), LEAKY_MOCHA],
    [leakCheckedVersionsOf("vitest forks"), LEAKY, vitestConfig({ isolate: false }), "RUN"],
  ]
) {
  under(runners, "each file gets the setup's environment, and the run fails with their names", {
    files: { ...config("error"), ...files },
    tests,
    command,
    fails: true,
    shows: NAMES_BOTH,
    hides: [/never-shown/],
    then: startsClean(),
  });
}

under(["bun --isolate", "vitest forks", "jest", "node:test"], "files that share nothing cannot leak", {
  files: config("error"),
  tests: LEAKY,
  then: startsClean(),
});

const BY_MODULE = (name, other) =>
  `record("${name}", [process.env.BY_${other}, process.env.KEPT, null]); process.env.BY_${name} = "1"; test("t", () => {});`;
under(["bun", "deno", "vitest forks, no isolation"], "what a module set is put back too", {
  files: config("restore"),
  tests: { a: BY_MODULE("A", "B"), b: BY_MODULE("B", "A") },
  then: startsClean(),
});

const TIDY = 'test("t", () => assert.equal(process.env.BY_USER, "1"));';
for (
  const [runners, files, command] of [
    [leakCheckedVersionsOf("bun"), {}, "RUN --preload ./own.mjs"],
    [leakCheckedVersionsOf("mocha"), {}, "RUN --require ./own.mjs"],
    [leakCheckedVersionsOf("vitest forks"), vitestConfig({ isolate: false, setupFiles: ["./own.mjs"] })],
  ]
) {
  under(runners, "what the user's own setup file set is no file's leak, and stays", {
    files: { ...config("error"), "own.mjs": 'process.env.BY_USER = "1";', ...files },
    tests: { a: TIDY, b: TIDY },
    command,
  });
}

under(["node:test, newest"], "node:test without isolation warns that files are not checked", {
  files: config("error"),
  tests: { a: 'test("t", () => {});', b: 'test("t", () => {});' },
  command: "RUN --test-isolation=none",
  warns: [/leaks\.files/],
});

under(leakCheckedVersionsOf("bun"), "what a preload's beforeAll sets stays, even if the first file runs no test", {
  files: {
    ...config("error"),
    "own.mjs": 'import { beforeAll } from "bun:test"; beforeAll(() => { process.env.BY_USER = "1"; });',
  },
  tests: { a: 'test.skip("t", () => {});', b: 'test("t", () => assert.equal(process.env.BY_USER, "1"));' },
  command: "RUN --preload ./own.mjs ./a.test.mjs ./b.test.mjs",
});

under(["bun"], "the shield that a later package needs is no file's leak", {
  files: {
    "testenv.toml": 'leaks = { files = "error" }\nKEY = { unset = true }',
    "b/package.json": "{}",
    "b/.env": "KEY=live",
  },
  tests: { a: 'test("t", () => {});', "b/b": 'test("t", () => assert.ok(process.env.NODE_OPTIONS));' },
  command: "RUN ./a.test.mjs ./b/b.test.mjs",
});
