// What depends on the process or thread that a test runs in, or that it starts.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { sees, SIX, under, versionsOf, vitestConfig } from "../support/runners.ts";

const NOTHING = { a: 'test("t", () => {});', b: 'test("t", () => {});' };
const ENGLISH = { files: { "testenv.toml": 'LC_ALL = "en_US.UTF-8"' }, env: { LC_ALL: "de_DE.UTF-8" } };
const inEnglish = 'test("t", () => assert.equal((1234.5).toLocaleString(), "1,234.5"));';

under(
  ["node:test --import", "mocha", "jest", "vitest threads", "deno"],
  "a locale that comes too late gets one warning",
  {
    ...ENGLISH,
    tests: NOTHING,
    warns: [/LC_ALL.*testenv --/],
  },
);
under(["node:test", "deno"], "a locale that comes in time gets no warning", {
  ...ENGLISH,
  tests: { a: inEnglish },
  command: "testenv -- RUN",
});
under(
  ["node:test", "vitest forks", "mocha", "bun"],
  "a locale that the workers start with, or that the runtime never reads, gets no warning",
  {
    ...ENGLISH,
    tests: { a: inEnglish, b: inEnglish },
    command: "PARALLEL",
  },
);
under(["node:test --import"], "a locale that makes no difference gets no warning", {
  files: { "testenv.toml": 'LANG = "de_DE.UTF-8"\nLC_ALL = "en_US.UTF-8"' },
  env: { LC_ALL: "C" },
  tests: { a: inEnglish },
});
under(["node:test --import", "bun"], "certificates that come too late get one warning", {
  files: { "testenv.toml": 'NODE_EXTRA_CA_CERTS = "ca.pem"' },
  tests: NOTHING,
  warns: [/NODE_EXTRA_CA_CERTS.*testenv --/],
});
under(["bun"], "a home that os.homedir() misses gets one warning", {
  files: { "testenv.toml": 'HOME = "/nowhere"' },
  tests: NOTHING,
  warns: [/HOME.*testenv --/],
});

const THREADS = ["vitest threads", "vitest threads, newest"];
under(THREADS, "a thread says that it cannot have its own time zone or home", {
  files: {
    "testenv.toml": "",
    "b/testenv.toml": 'TZ = "Asia/Tokyo"\nHOME = "/nowhere"',
    "c/testenv.toml": 'TZ = "Etc/UTC"',
  },
  env: { TZ: "UTC" },
  tests: { "b/a": NOTHING.a, "b/b": NOTHING.a, "c/a": NOTHING.a },
  warns: [/TZ.*thread.*testenv --/, /HOME/],
});
const moved = 'test("t", () => { withEnv({ TZ: "Asia/Tokyo" }, () => {}); withEnv({ TZ: "Etc/UTC" }, () => {}); });';
for (const [runners, warns] of [[THREADS, [/TZ/]], [["vitest forks", "jest"], []]]) {
  under(runners, "withEnv warns only where it cannot move the clock", {
    files: { "testenv.toml": "" },
    env: { TZ: "UTC" },
    tests: { a: moved, b: moved },
    warns,
  });
}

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
under(["node:test"], "with nowhere to write, a warning says that the ids are shared", {
  files: PER_WORKER,
  tests: { a: sees({ DB: "db1" }) },
  env: { TMPDIR: "/dev/null" },
  warns: [/TESTENV_WORKER_ID is 1.*TMPDIR/],
});

for (const command of ["vitest run", "npm test", "npx vitest run"]) {
  under(["vitest forks"], `testenv -- ${command} says when no setup ran inside`, {
    files: { ...PER_WORKER, ...vitestConfig({}, ""), "package.json": '{ "scripts": { "test": "A=1 vitest run" } }' },
    tests: { a: NOTHING.a },
    command: `testenv -- ${command}`,
    warns: [/No setup ran inside Vitest.*TESTENV_WORKER_ID/],
  });
}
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
