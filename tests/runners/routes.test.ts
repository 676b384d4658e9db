// The ways around a guard, or around what the config took away.
import assert from "node:assert/strict";
import { test } from "node:test";
import { project } from "../support/project.ts";
import { sees, SIX, under, versionsOf } from "../support/runners.ts";

// Bun would load a plain .env by itself, before any hook.
const LIVE = { "testenv.toml": 'DB = { hosts = ["localhost"] }', ".env.live": "DB=pg://u:made-up@live.invalid/app" };

under(SIX, "any other value is the test's own", {
  files: { ...LIVE, "testenv.toml": 'DB = { value = "pg://localhost", hosts = ["localhost"] }' },
  tests: { a: `beforeEach(() => { process.env.DB = "pg://own.invalid"; }); ${sees({ DB: "pg://own.invalid" })}` },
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

const BARE_MOCHA = "mocha --ignore 'node_modules/**' a.test.mjs";
const WITHOUT_HOOKS = {
  "Node's own --require": `NODE_OPTIONS="--require @testenv/core/setup" ${BARE_MOCHA}`,
  "a file that does not pass them on": `${BARE_MOCHA} --require ./own.mjs`,
  "--file": `${BARE_MOCHA} --file ./own.mjs`,
};
for (const [way, command] of Object.entries(WITHOUT_HOOKS)) {
  const filesWith = (config) => ({ "testenv.toml": config, "own.mjs": 'import "@testenv/core/setup";' });
  const tests = { a: sees({ DB: "localhost" }) };
  under(versionsOf("mocha"), `a guard warns that Mocha gets no hooks through ${way}`, {
    files: filesWith('DB = { value = "localhost", hosts = "localhost" }'),
    tests,
    command,
    warns: [/Mocha has not taken testenv's hooks/],
  });
  under(["mocha"], `values alone need no hooks through ${way}`, {
    files: filesWith('DB = "localhost"'),
    tests,
    command,
  });
}

under(versionsOf("mocha"), "Mocha's hooks are not missed where it has no test to run", {
  files: { "testenv.toml": LIVE["testenv.toml"] },
  tests: { a: 'test("t", () => {});' },
  command: "RUN --grep nothing",
});

under(versionsOf("jest"), "--setupFiles leaves the guards on", {
  files: { "testenv.toml": LIVE["testenv.toml"], "own.cjs": "" },
  tests: { a: 'process.env.DB = "pg://live.invalid"; test("t", () => {});' },
  command: "RUN --setupFiles ./own.cjs",
  fails: true,
  shows: [/DB \(from a module/],
});

const BY_WORKER = {
  "testenv.toml": 'DB = { value = "db{TESTENV_WORKER_ID}", transform = true }',
  "early.cjs": "globalThis.early = process.env.DB;",
  "child.cjs": "process.exitCode = process.env.DB === undefined ? 0 : 1;",
  "preset/jest-preset.js": 'module.exports = { setupFiles: [require.resolve("../early.cjs")] };',
};
const SEES_OWN_ID = `test("t", async () => {
  assert.equal(early, "db" + process.env.JEST_WORKER_ID);
  record(early);
  const child = require("node:child_process").fork("child.cjs", { env: {} });
  assert.equal(await new Promise((resolve) => child.on("exit", resolve)), 0);
  if (process.env.MEET) await meet();
});`;
for (const flag of ["", "--setupFiles ./early.cjs"]) {
  under(versionsOf("jest"), `${flag || "a preset's setupFiles"} have their own worker's values`, {
    files: {
      ...BY_WORKER,
      "jest.config.cjs": `module.exports = require("@testenv/core/jest")
  .withTestenv({ transform: {}, testRegex: "test.cjs$", ${flag ? "" : 'preset: "./preset/jest-preset.js"'} });`,
    },
    tests: { a: SEES_OWN_ID, b: SEES_OWN_ID },
    command: `RUN ${flag} && MEET=1 PARALLEL ${flag}`,
    then: (made) => assert.deepEqual(Object.keys(made.records()), ["db1", "db2"]),
  });
}

test("explain lists the guards that a variable has to pass", async () => {
  const made = project({
    "testenv.toml": `"*_URL" = { hosts = "localhost", not_matches = "*prod*" }
DB_URL = { hosts = "*.test", differs_from = ".env" }
API_KEY = { matches = "made-up-whole-secret" }`,
  });
  const guardsOn = async (name) => (await made.ok(`testenv explain ${name}`)).stdout.split("Guards:\n")[1];
  assert.deepEqual((await guardsOn("DB_URL")).trimEnd().split("\n"), [
    '  not_matches = ["*prod*"]  (from testenv.toml:1)',
    '  hosts = ["*.test"]  (from testenv.toml:2)',
    '  differs_from = [".env"]  (from testenv.toml:2)',
  ]);
  assert.equal(await guardsOn("API_KEY"), "  matches = [***]  (from testenv.toml:3)\n");
  assert.equal(await guardsOn("OTHER"), undefined);
});

test("init suggests differs_from for the database in .env, and the suggestion stops a run on it", async () => {
  const made = project({ "package.json": "{}", ".env": "DATABASE_URL=postgres://me:made-up@localhost/dev" });
  await made.ok("testenv init");
  assert.doesNotMatch(made.read("testenv.toml"), /made-up/);
  made.write("testenv.toml", made.read("testenv.toml").replace("# DATABASE_URL =", "DATABASE_URL ="));
  const { output } = await made.run("testenv", { env: { DATABASE_URL: "postgres://127.0.0.1/dev" } });
  assert.match(output, /\.env:1, which differs_from forbids/);
});

test("the workers of an unknown runner each get an id", async () => {
  const made = project({
    "testenv.toml": 'DB = { value = "db{TESTENV_WORKER_ID}", transform = true }',
    "node_modules/runner/index.js":
      `if (process.send) process.on("message", () => process.disconnect()).send(process.env.DB);
else {
  const workers = ["a", "b"].map(() => require("node:child_process").fork(__filename));
  Promise.all(workers.map((worker) => require("node:events").once(worker, "message"))).then((names) => {
    console.log(names.map(([name]) => name).sort().join());
    for (const worker of workers) worker.send("end");
  });
}`,
  });
  const { output } = await made.ok("node --require @testenv/core/setup node_modules/runner/index.js");
  assert.equal(output.trim(), "db1,db2");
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

under(versionsOf("bun"), "Bun.which follows PATH", {
  files: { "testenv.toml": 'PATH = { value = "{TESTENV_ROOT}/bin:{PATH}", transform = true }', "bin/own-tool": "" },
  command: "chmod +x bin/own-tool; RUN",
  tests: { a: 'test("t", () => assert.match(Bun.which("own-tool"), /bin.own-tool$/));' },
});
