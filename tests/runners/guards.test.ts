import assert from "node:assert/strict";
import { SIX, under, versionsOf } from "../support/runners.ts";

const ALL = [...versionsOf(...SIX), "bun --isolate", "vitest threads"];
const HOOKS =
  `beforeAll?.(() => record("beforeAll")); (globalThis.afterAll ?? globalThis.after)?.(() => record("afterAll"));
test("t", () => record("test"));`;
const ranNothing = (made) => assert.deepEqual(made.records(), {});
const LOCAL = {
  "testenv.toml": 'DB = { value = "pg://localhost", hosts = ["localhost"] }\n"*_URL" = { hosts = ["localhost"] }',
};

under(SIX, "a guard stops the run before a file loads", {
  files: LOCAL,
  env: { CACHE_URL: "redis://u:made-up@live.invalid" },
  tests: { a: `record("loaded"); ${HOOKS}` },
  fails: true,
  shows: [/testenv.toml:2: CACHE_URL \(from the environment\).*live\.invalid/],
  hides: [/made-up/],
  then: ranNothing,
});

under(ALL, "a guard sees what a module set, before any hook", {
  files: { ...LOCAL, "live.cjs": 'process.env.DB = "pg://u:made-up@live.invalid";' },
  tests: { a: `require("./live.cjs"); ${HOOKS}` },
  fails: true,
  shows: [/testenv.toml:1: DB \(from a module.*live\.invalid/],
  hides: [/made-up/],
  then: ranNothing,
});

under(versionsOf("bun"), "and so it does in a later file of the same process", {
  files: LOCAL,
  tests: { a: 'test("t", () => {});', b: `process.env.A_URL = "http://live.invalid"; ${HOOKS}` },
  command: "RUN ./a.test.mjs ./b.test.mjs",
  fails: true,
  shows: [/A_URL/],
  then: ranNothing,
});

under(["vitest forks"], "not even an aroundAll or an afterAll runs", {
  files: LOCAL,
  tests: {
    a: `import { afterAll, aroundAll } from "vitest"; process.env.DB = "live.invalid";
aroundAll((run) => (record("around"), run())); afterAll(() => record("after")); test("t", () => {});`,
  },
  fails: true,
  then: ranNothing,
});

under(versionsOf("node:test"), "a before inside a describe, and code after the first test, are no way round", {
  files: LOCAL,
  tests: {
    a: 'describe("d", () => { beforeAll(() => record("a")); test("t", () => {}); }); process.env.DB = "live.invalid";',
    b: 'test("t", () => record("b")); process.env.DB = "live.invalid";',
  },
  fails: true,
  then: ranNothing,
});

under(SIX, "what a hook or a test sets is its own business, and a clean run is silent", {
  files: LOCAL,
  env: { GITHUB_API_URL: "https://api.invalid" },
  tests: {
    a: 'beforeAll(() => { process.env.DB = "example.invalid"; }); beforeAll(() => {}); test("t", () => {}); test("u", () => {});',
  },
});

under(["bun"], "what Bun loaded by itself is guarded too", {
  files: { ...LOCAL, ".env": "A_URL=http://live.invalid" },
  tests: { a: HOOKS },
  fails: true,
  shows: [/A_URL \(from \.env\)/],
  then: ranNothing,
});

under(["jest"], "what a global setup set is guarded before a file loads", {
  files: { ...LOCAL, "global.cjs": 'module.exports = () => { process.env.NEW_URL = "http://live.invalid"; };' },
  tests: { a: 'record("loaded"); test("t", () => {});' },
  command: "RUN --globalSetup ./global.cjs",
  fails: true,
  shows: [/NEW_URL/],
  then: ranNothing,
});

under(SIX, "the run's id is the same in every worker, and new for each run", {
  files: { "testenv.toml": 'ID = { value = "{TESTENV_RUN_ID}", transform = true }' },
  tests: Object.fromEntries(["a", "b", "c"].map((name) => [
    name,
    `test("t", () => record(process.env.ROUND + "${name}", process.env.ID === process.env.TESTENV_RUN_ID && process.env.ID));`,
  ])),
  command: "export DENO_JOBS=3; ROUND=1 PARALLEL && ROUND=2 PARALLEL",
  then(made) {
    const ids = made.records();
    assert.match(
      Object.keys(ids).sort().map((name) => ids[name]).join(),
      /^([a-z0-9]{8}),\1,\1,(?!\1)([a-z0-9]{8}),\2,\2$/,
    );
  },
});

const PRINTS = 'test("t", () => console.log("SAW", process.env.API_TOKEN, { token: process.env.API_TOKEN }));';

under(["node:test", "jest"], "--redact masks each worker's secret, however it is escaped", {
  files: {
    "testenv.toml": String.raw`API_TOKEN = { value = "made#up\\'\"-{TESTENV_WORKER_ID}-tail", transform = true }`,
  },
  tests: { a: PRINTS, b: PRINTS, c: PRINTS },
  command: "testenv --redact -- PARALLEL",
  shows: [/SAW \*\*\*/],
  hides: [/tail/],
});

under(
  SIX.filter((name) => name !== "mocha" && name !== "bun"),
  "--redact says that it lacks a nested config's secret",
  {
    files: {
      "testenv.toml": 'SAME_TOKEN = "made-up-too"',
      "b/testenv.toml": 'extends = "../testenv.toml"\nAPI_TOKEN = "made-up-value"',
    },
    tests: { "b/a": 'test("t", () => {});' },
    command: "testenv --redact -- RUN",
    warns: [/--redact does not mask API_TOKEN of .*b.testenv.toml/],
  },
);
