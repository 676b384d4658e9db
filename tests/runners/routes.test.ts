// The ways around a guard, or around what the config took away.
import assert from "node:assert/strict";
import { test } from "node:test";
import { project } from "../support/project.ts";
import { sees, SIX, under, versionsOf } from "../support/runners.ts";

// Bun would load a plain .env by itself, before any hook.
const LIVE = { "testenv.toml": 'DB = { hosts = ["localhost"] }', ".env.live": "DB=pg://u:made-up@live.invalid/app" };
const LOAD = 'require("dotenv").config({ quiet: true, path: ".env.live" });';
const COULD_BE_LOADED = /\.env\.live:1: DB is not set for tests/;

under(SIX, "a loader in a hook fails the test before its body", {
  files: LIVE,
  tests: { a: `beforeAll(() => { ${LOAD} }); test("t", () => record("ran"));` },
  fails: true,
  warns: [COULD_BE_LOADED],
  shows: [/DB \(from a hook or a test, as \.env\.live has it\) names the host live\.invalid/],
  hides: [/made-up/],
  then: (made) => assert.deepEqual(made.records(), {}),
});

under(SIX, "a loader in a test fails it", {
  files: LIVE,
  tests: { a: `test("t", () => { ${LOAD} });` },
  fails: true,
  warns: [COULD_BE_LOADED],
  shows: [/DB \(from a hook or a test/],
});

under(SIX, "any other value is the test's own", {
  files: { ...LIVE, "testenv.toml": 'DB = { value = "pg://localhost", hosts = ["localhost"] }' },
  tests: { a: `beforeEach(() => { process.env.DB = "pg://own.invalid"; }); ${sees({ DB: "pg://own.invalid" })}` },
});

under(SIX, "what a loader in a hook brings back is unset again", {
  files: { "testenv.toml": "KEY = { unset = true }", ".env.live": "KEY=made-up" },
  tests: { a: `beforeAll(() => { ${LOAD} }); ${sees({ KEY: null })}` },
  warns: [/KEY came back/],
});

under(SIX, "differs_from holds against a module", {
  files: {
    "testenv.toml": 'DB = { value = "pg://localhost/test", differs_from = "dev" }',
    "dev": "DB=pg://localhost/a",
  },
  tests: { a: 'process.env.DB = "pg://127.0.0.1/a"; test("t", () => {});' },
  fails: true,
  shows: [/DB \(from a module.*as in dev:1/],
});

under(SIX, "inherit says what a loader brought in", {
  files: { "testenv.toml": 'inherit = ["LISTED"]', ".env.live": "PAY=made-up\nLISTED=1" },
  tests: { a: `${LOAD} test("t", () => {});` },
  warns: [/has loaded PAY from an env file/],
  hides: [/made-up/],
});

test("the command warns when inherit drops CI", async () => {
  const outputWith = async (config) =>
    (await project({ "testenv.toml": config }).ok("testenv -- true", { env: { CI: "true" } })).output;
  assert.match(await outputWith("inherit = []"), /warning: inherit drops CI/);
  assert.equal(await outputWith('inherit = ["CI"]'), "");
});

under(versionsOf("jest"), "--setupFiles leaves the guards on", {
  files: { "testenv.toml": LIVE["testenv.toml"], "own.cjs": "" },
  tests: { a: 'process.env.DB = "pg://live.invalid"; test("t", () => {});' },
  command: "RUN --setupFiles ./own.cjs",
  fails: true,
  shows: [/DB \(from a module/],
});

test("the workers of an unknown runner are told that they share an id", async () => {
  const made = project({
    "testenv.toml": 'DB = { value = "db{TESTENV_WORKER_ID}", transform = true }',
    "runner.cjs": 'if (!process.send) for (const _ of "ab") require("node:child_process").fork(__filename);',
  });
  const { output } = await made.ok("node --require @testenv/core/setup runner.cjs");
  assert.match(output, /warning: testenv does not know this runner's workers/);
});

const REDIS_MOCK = `import net from "node:net";
import { afterAll } from "bun:test";
const path = process.cwd() + "/tests.sock";
const reached = new Promise((resolve) => {
  const server = net.createServer((socket) => { resolve(); socket.destroy(); }).listen(path);
  afterAll(() => void server.close());
});`;
for (const client of ["Bun.redis", "new Bun.RedisClient()"]) {
  under(["bun", "bun --isolate"], `${client} follows the config`, {
    files: { "testenv.toml": 'REDIS_URL = { value = "redis+unix://{TESTENV_ROOT}/tests.sock", transform = true }' },
    command: "REDIS_URL=redis+unix://$PWD/development.sock RUN",
    tests: {
      a: `${REDIS_MOCK}
test("t", async () => { const client = ${client}; client.get("k").catch(() => {}); await reached; client.close(); });`,
    },
  });
}

const S3 = { S3_ACCESS_KEY_ID: "MADEUPLIVE", S3_SECRET_ACCESS_KEY: "x", S3_BUCKET: "b" };
under(versionsOf("bun"), "Bun.s3 follows the config", {
  files: { "testenv.toml": 'S3_ACCESS_KEY_ID = "FORTESTS"' },
  env: S3,
  tests: { a: 'test("t", () => assert.match(Bun.s3.presign("k"), /FORTESTS/));' },
  warns: [/new Bun.S3Client.* S3_ACCESS_KEY_ID .*testenv --/],
});

under(versionsOf("bun"), "Bun.s3 refuses to use a key that the config unset", {
  files: { "testenv.toml": '"S3_*" = { unset = true }' },
  env: S3,
  tests: { a: 'test("t", () => assert.throws(() => Bun.s3.presign("k"), /testenv --/));' },
  warns: [/S3_ACCESS_KEY_ID/, /S3_SECRET_ACCESS_KEY/],
});

under(versionsOf("bun"), "Bun.which follows PATH", {
  files: { "testenv.toml": 'PATH = { value = "{TESTENV_ROOT}/bin:{PATH}", transform = true }', "bin/own-tool": "" },
  command: "chmod +x bin/own-tool; RUN",
  tests: { a: 'test("t", () => assert.match(Bun.which("own-tool"), /bin.own-tool$/));' },
});
