import assert from "node:assert/strict";
import { sees, SIX, under, versionsOf } from "../support/runners.ts";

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

under(versionsOf("bun"), "a guard sees what a module set in a later file of the same process", {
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

// Under node:test, a `before` in a preload runs at once, and goes on while the test file is being imported.
const preloadWith = (hook) => ({ ...LOCAL, "hooks.mjs": `import { before } from "node:test"; before(${hook});` });
const SETS_LATER = `async () => {
  process.env.DB = "own.invalid";
  await null;
  process.env.A_URL = "http://own.invalid";
  await new Promise((resolve) => setTimeout(resolve, 1));
  process.env.B_URL = "http://own.invalid";
  globalThis.isHookDone = true;
}`;
const WAIT_FOR_HOOK = "while (!globalThis.isHookDone) await sleep(1);";

under(versionsOf("node:test"), "a preload's before does not hide what a module sets", {
  files: preloadWith(SETS_LATER),
  tests: {
    a: 'process.env.C_URL = "http://live.invalid"; test("t", () => record("a"));',
    b: `${WAIT_FOR_HOOK} process.env.DB = "live.invalid"; test("t", () => record("b"));`,
  },
  command: "RUN --import ./hooks.mjs",
  fails: true,
  shows: [/C_URL \(from a module/, /DB \(from a module/],
  hides: [/own\.invalid/],
  then: ranNothing,
});

under(versionsOf("node:test"), "what a preload's before sets while the file is imported is its own", {
  files: preloadWith(SETS_LATER),
  tests: { a: `${WAIT_FOR_HOOK} test("t", () => assert.equal(process.env.B_URL, "http://own.invalid"));` },
  command: "RUN --import ./hooks.mjs",
});

under(versionsOf("node:test"), "a module that is imported after a before is checked", {
  files: { ...LOCAL, "live.mjs": 'process.env.DB = "live.invalid";' },
  tests: { a: 'beforeAll(() => {}); await import("./live.mjs"); test("t", () => record("a"));' },
  fails: true,
  shows: [/DB \(from a module/],
  then: ranNothing,
});

under(["node:test, newest"], "without isolation, one file's before does not hide what the next file sets", {
  files: LOCAL,
  tests: {
    a: `beforeAll(${SETS_LATER}); test("t", () => record("a"));`,
    b: 'process.env.C_URL = "http://live.invalid"; test("t", () => record("b"));',
  },
  command: "RUN --test-isolation=none",
  fails: true,
  shows: [/C_URL \(from a module/],
  hides: [/own\.invalid/],
  then: ranNothing,
});

under(versionsOf("node:test"), "a module that is imported after a skipped test is checked", {
  files: { ...LOCAL, "live.mjs": 'process.env.DB = "live.invalid";' },
  tests: { a: 'test.skip("s", () => {}); await sleep(20); await import("./live.mjs"); test("t", () => record("a"));' },
  fails: true,
  shows: [/DB \(from a module/],
  then: ranNothing,
});

under(versionsOf("node:test"), "what a test sets is its own, also when it starts as it is declared", {
  files: LOCAL,
  tests: {
    a: 'test.skip("s", () => {}); await sleep(20); test("t", () => { process.env.DB = "own.invalid"; }); test("u", () => {});',
  },
});

const BEFORE_OURS = "node --import ./hooks.mjs --import @testenv/core/setup --test";
const SETS_LIVE = 'process.env.DB = "live.invalid";';
const SETS_OWN = 'process.env.DB = "own.invalid";';

under(versionsOf("node:test"), "a hook in an earlier preload does not turn the check off", {
  files: preloadWith("() => {}"),
  tests: { a: `${SETS_LIVE} test("t", () => record("a"));` },
  command: BEFORE_OURS,
  fails: true,
  shows: [/DB \(from a module/],
  then: ranNothing,
});

under(versionsOf("node:test"), "what an earlier preload's beforeEach sets is its own", {
  files: { ...LOCAL, "hooks.mjs": `import { beforeEach } from "node:test"; beforeEach(() => { ${SETS_OWN} });` },
  tests: { a: 'test("t", () => {}); test("u", () => {});' },
  command: BEFORE_OURS,
});

under(versionsOf("node:test"), "an after hook does not run unchecked where every test is skipped", {
  files: LOCAL,
  tests: { a: `import { after } from "node:test"; ${SETS_LIVE} after(() => record("a")); test.skip("t", () => {});` },
  fails: true,
  shows: [/DB \(from a module/],
  then: ranNothing,
});

under(versionsOf("bun"), "a later file's afterAll does not run unchecked where every test is skipped", {
  files: LOCAL,
  tests: {
    a: 'test("t", () => {});',
    b: `import { afterAll } from "bun:test"; ${SETS_LIVE} afterAll(() => record("b")); test.skip("t", () => {});`,
  },
  command: "RUN ./a.test.mjs ./b.test.mjs",
  fails: true,
  shows: [/DB \(from a module/],
  then: ranNothing,
});

under(versionsOf("jest"), "a guard sees what the user's setupFiles set", {
  files: {
    ...LOCAL,
    "own.cjs": SETS_LIVE,
    "jest.config.cjs": `module.exports = require("@testenv/core/jest")
  .withTestenv({ transform: {}, testRegex: "test.cjs$", setupFiles: ["./own.cjs"] });`,
  },
  tests: { a: HOOKS },
  fails: true,
  shows: [/DB \(from a module/],
  then: ranNothing,
});

const LEAVES_OWN = `test("t", () => { ${SETS_OWN} });`;
const THREE_FILES = { a: LEAVES_OWN, b: LEAVES_OWN, c: LEAVES_OWN };

under(versionsOf("bun"), "a test's own value does not stop the next file", {
  files: { "testenv.toml": 'DB = { hosts = ["localhost"] }' },
  tests: THREE_FILES,
});

under(["bun"], "a test's own value does not stop the next round of the same file", {
  files: LOCAL,
  tests: { a: LEAVES_OWN },
  command: "RUN --rerun-each=2",
});

under(["mocha"], "a test's own value does not stop the next file of the same worker", {
  files: LOCAL,
  tests: THREE_FILES,
  command: "PARALLEL",
});

under(["vitest forks, no isolation"], "a value that a shared module gave a guarded variable stays for the next file", {
  files: { "testenv.toml": 'DB = { hosts = ["localhost"] }', "db.mjs": 'process.env.DB = "localhost";' },
  tests: Object.fromEntries(["a", "b"].map((name) => [name, `import "./db.mjs"; ${sees({ DB: "localhost" })}`])),
});

const LIVE_WITH_HOOKS = `${SETS_LIVE} ${HOOKS}`;
under(versionsOf("mocha"), "a guard that stops every worker fails the run", {
  files: LOCAL,
  tests: { a: LIVE_WITH_HOOKS, b: LIVE_WITH_HOOKS, c: LIVE_WITH_HOOKS },
  command: "PARALLEL",
  fails: true,
  shows: [/DB \(from a module/],
  then: ranNothing,
});

under(versionsOf("mocha"), "a value that fails only in the workers fails the run", {
  files: { "testenv.toml": 'DB = { value = "db${MOCHA_WORKER_ID:-}", transform = true, matches = "db" }' },
  tests: { a: HOOKS, b: HOOKS, c: HOOKS },
  command: "PARALLEL",
  fails: true,
  shows: [/testenv.toml:1: DB/],
  then: ranNothing,
});

under(["node:test, newest"], "without isolation, what a before sets from a module's callback is its own", {
  files: LOCAL,
  tests: {
    a: `let onReady; const timer = setInterval(() => onReady?.(), 200);
beforeAll(() => new Promise((done) => { onReady = () => { ${SETS_OWN} clearInterval(timer); done(); }; }));
test("t", () => {});`,
  },
  command: "RUN --test-isolation=none",
});

under(["deno"], "a test's own value does not stop the next file where only a pattern guards it", {
  files: { "testenv.toml": '"D*B" = { hosts = ["localhost"] }' },
  tests: THREE_FILES,
});

under(["bun"], "a module's value is still seen beside an earlier test's own", {
  files: LOCAL,
  tests: { a: LEAVES_OWN, b: 'process.env.A_URL = "http://live.invalid"; test("t", () => record("b"));' },
  command: "RUN ./a.test.mjs ./b.test.mjs",
  fails: true,
  shows: [/A_URL \(from a module/],
  hides: [/own\.invalid/],
  then: ranNothing,
});

under(["bun"], "a module's value is seen where no test of its own file ran", {
  files: LOCAL,
  tests: {
    a: 'test("chosen", () => {});',
    b: `${SETS_LIVE} test("t", () => {});`,
    c: 'test("chosen", () => record("c"));',
  },
  command: "RUN ./a.test.mjs ./b.test.mjs ./c.test.mjs -t chosen",
  fails: true,
  shows: [/DB \(from a module/],
  then: ranNothing,
});

under(SIX, "what a hook or a test sets is its own business, and a clean run is silent", {
  files: LOCAL,
  env: { GITHUB_API_URL: "https://api.invalid" },
  tests: {
    a: 'beforeAll(() => { process.env.DB = "example.invalid"; }); beforeAll(() => {}); test("t", () => {}); test("u", () => {});',
  },
});

under(["bun"], "what Bun loaded by itself is unset if it fails a guard", {
  files: { ...LOCAL, ".env": "A_URL=http://live.invalid" },
  tests: { a: sees({ A_URL: null }) },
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

const WITH_OWN_CONFIG = SIX.filter((name) => name !== "mocha" && name !== "bun").concat("bun --isolate");
under(WITH_OWN_CONFIG, "--redact runs no file whose config has other secrets", {
  files: {
    "testenv.toml": 'SAME_TOKEN = "made-up-too"',
    "b/testenv.toml": 'extends = "../testenv.toml"\nAPI_TOKEN = "made-up-value"\nPLAIN = { secret = true }',
  },
  env: { PLAIN: "from-the-shell" },
  tests: { "b/a": 'record("a");', "b/b": 'record("b");' },
  command: "testenv --redact -- RUN",
  fails: true,
  shows: [/b.testenv.toml: --redact does not mask its (API_TOKEN, PLAIN|PLAIN, API_TOKEN),/],
  then: (made) => assert.deepEqual(made.records(), {}),
});
under(["node:test", "jest"], "--redact runs a file whose config has the same secrets", {
  files: {
    "testenv.toml": 'API_TOKEN = { value = "made-up-{TESTENV_WORKER_ID}-tail", transform = true }',
    "b/testenv.toml": 'extends = "../testenv.toml"\nOTHER = "1"',
  },
  tests: { "b/a": PRINTS, "b/b": PRINTS },
  command: "testenv --redact -- PARALLEL",
  hides: [/tail/],
});
