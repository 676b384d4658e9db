// What depends on the process or thread that a test runs in, or that it starts.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { project } from "../support/project.ts";
import { sees, SIX, under, versionsOf, vitestConfig } from "../support/runners.ts";

const NOTHING = { a: 'test("t", () => {});', b: 'test("t", () => {});' };

const PER_WORKER = { "testenv.toml": 'DB = { value = "db{TESTENV_WORKER_ID}", transform = true }', "tmp/.keep": "" };
const holds = (ms) =>
  `test("t", async () => { const fs = require("node:fs"); assert.match(process.env.DB, /^db[12]$/);
fs.mkdirSync(process.env.DB); await sleep(${ms}); fs.rmdirSync(process.env.DB); });`;

for (const wrapper of ["", "testenv --"]) {
  under(versionsOf("node:test"), `a slow file keeps its id to itself, and no file is left ${wrapper}`, {
    files: PER_WORKER,
    tests: { a: holds(2500), b: holds(10), c: holds(10), d: holds(10) },
    command: `TMPDIR=$PWD/tmp ${wrapper} PARALLEL`,
    then: (made) => assert.deepEqual(fs.readdirSync(path.join(made.root, "tmp")), [".keep"]),
  });
}
under(["node:test"], "a killed file's id is given again", {
  files: PER_WORKER,
  tests: { a: 'process.kill(process.pid, "SIGKILL");', b: sees({ DB: "db1" }) },
  fails: true,
  shows: [/# pass 1/],
});
under(["node:test"], "with nowhere to write, a config that needs ids stops the run", {
  files: PER_WORKER,
  tests: { a: sees({ DB: "db1" }) },
  env: { TMPDIR: "/dev/null" },
  fails: true,
  shows: [/Cannot give each worker its own values.*TMPDIR/],
});

for (const command of ["vitest run", "npm test", "npx vitest run"]) {
  under(["vitest forks"], `testenv -- ${command} fails when no setup ran inside`, {
    files: { ...PER_WORKER, ...vitestConfig({}, ""), "package.json": '{ "scripts": { "test": "A=1 vitest run" } }' },
    tests: { a: NOTHING.a },
    command: `testenv -- ${command}`,
    fails: true,
    shows: [/error: No setup ran inside Vitest.*TESTENV_WORKER_ID/],
  });
}
test("with no setup inside, the command fails only where workers have shared an id or a folder", async () => {
  const stub = "#!/bin/sh\nexit ${CODE:-0}";
  const made = project({
    ...Object.fromEntries(["jest", "mocha", "bun", "playwright"].map((name) => [`bin/${name}`, stub])),
    "id.toml": PER_WORKER["testenv.toml"],
    "folder.toml": "DATA = { temp_dir = true }",
    "guard.toml": 'DB = { hosts = "localhost" }',
  });
  await made.ok("chmod +x bin/*");
  const cases = [
    ["id", "jest", 1, /error: .*TESTENV_WORKER_ID/],
    ["folder", "jest", 1, /error: .*temp_dir for DATA/],
    ["guard", "jest", 0, /warning: .*guards' check/],
    ["id", "jest --runInBand", 0, /^$/],
    ["id", "jest --listTests", 0, /^$/],
    ["id", "jest --setupFiles @testenv/core/setup --passWithNoTests", 0, /^$/],
    ["id", "playwright test --workers=1", 0, /^$/],
    ["id", "playwright test --workers=10", 1, /error/],
    ["folder", "bun test", 0, /^$/],
    ["id", "bun test --parallel", 1, /error/],
    ["id", "mocha", 0, /^$/],
  ];
  for (const [config, command, code, printed] of cases) {
    const result = await made.run(`testenv --config ${config}.toml -- bin/${command}`);
    assert.equal(result.code, code, command);
    assert.match(result.output, printed, command);
  }
  assert.equal((await made.run("CODE=7 testenv --config id.toml -- bin/jest")).code, 7);
  made.write(".mocharc.yml", "parallel: true\n");
  assert.equal((await made.run("testenv --config id.toml -- bin/mocha")).code, 1);
});
under(SIX, "the command says nothing when a setup ran, or when it ran no runner", {
  files: PER_WORKER,
  tests: { a: NOTHING.a },
  command: "testenv -- RUN && testenv -- echo jest",
});

const CHILDREN =
  `const { once } = require("node:events"), { fork } = require("node:child_process"), { Worker } = require("node:worker_threads");
const answer = async (child) => JSON.stringify((await once(child, "message"))[0]);
test("partial", async () => {
  const env = { PORT: "1" }, wanted = '["1",null]';
  assert.equal(await answer(fork("child.cjs", { env })), wanted);
  assert.equal(await answer(fork("../child.cjs", { env, cwd: "sub" })), wanted);
  assert.equal(await answer(new Worker("./child.cjs", { env })), wanted);
  assert.equal(await answer(fork("child.cjs", { env: { ...process.env, PORT: "1", OTHER: undefined } })), wanted);
  assert.equal(await answer(fork("../child.cjs", { env, cwd: "project" })), '["own",null]');
});`;
for (const flag of ["--import", "--require"]) {
  under(versionsOf("node:test"), `a child keeps the environment that the test gave it, with ${flag}`, {
    files: {
      "testenv.toml": 'PORT = 5432\nOTHER = "x"',
      "sub/.keep": "",
      "project/testenv.toml": 'PORT = "own"',
      "child.cjs":
        `const answer = [process.env.PORT, process.env.OTHER], { parentPort } = require("node:worker_threads");
if (parentPort) parentPort.postMessage(answer); else process.send(answer);`,
    },
    tests: { a: CHILDREN },
    command: `node ${flag} @testenv/core/setup --test`,
  });
}

under(versionsOf("node:test"), "a file still gets a worker id after a test has emptied the temporary folder", {
  files: { "testenv.toml": 'ID = { value = "{TESTENV_WORKER_ID}", transform = true }', "tmp/.keep": "" },
  tests: {
    a: 'test("t", () => { const fs = require("node:fs"); for (const name of fs.readdirSync("tmp")) fs.rmSync(`tmp/${name}`, { recursive: true }); });',
    b: 'test("t", () => assert.equal(process.env.ID, "1"));',
  },
  command: "TMPDIR=$PWD/tmp RUN",
  then: (made) => assert.deepEqual(fs.readdirSync(path.join(made.root, "tmp")), []),
});

under(versionsOf("node:test"), "a bad config leaves no folder of the run behind", {
  files: { "testenv.toml": "A =", "tmp/.keep": "" },
  tests: { a: 'test("t", () => {});' },
  command: "TMPDIR=$PWD/tmp node --require @testenv/core/setup --test",
  fails: true,
  then: (made) => assert.deepEqual(fs.readdirSync(path.join(made.root, "tmp")), [".keep"]),
});
