import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { assertStopped, project } from "../support/project.ts";
import { SIX, suite, under, versionsOf, vitestConfig } from "../support/runners.ts";

const FILES = {
  "testenv.toml": "DATA = { temp_dir = true }\nCACHE = { temp_dir = true }",
  "tmp/.keep": "",
  "precious/file": "",
};
const IN_TMP = "export TMPDIR=$PWD/tmp DENO_JOBS=2;";
const leftIn = (made) => fs.readdirSync(path.join(made.root, "tmp")).filter((name) => name.startsWith("testenv"));
const USES = (name, wait, more = "") =>
  `const fs = require("node:fs"), { DATA, CACHE, TESTENV_WORKER_ID: id, TESTENV_RUN_ID: run } = process.env;
fs.writeFileSync(DATA + "/${name}", "");
test("t", async () => {
  fs.mkdirSync(DATA + "/${name}-dir");
  fs.symlinkSync(process.cwd() + "/precious", DATA + "/${name}-dir/link");
  fs.chmodSync(DATA + "/${name}-dir", 0o500);
  ${wait}
  record("${name}", { DATA, id, cache: fs.readdirSync(CACHE), mode: fs.statSync(DATA).mode & 0o777, hasRunId: DATA.includes(run) });
  ${more}
});`;

function usedAndRemoved(made) {
  const records = Object.values(made.records());
  assert.equal(records.length, 3);
  for (const { cache, mode, hasRunId } of records) assert.deepEqual([cache, mode, hasRunId], [[], 0o700, false]);
  assert.equal(new Set(records.map(({ DATA }) => DATA)).size, new Set(records.map(({ id }) => id)).size);
  assert.deepEqual([leftIn(made), fs.readdirSync(path.join(made.root, "precious"))], [[], ["file"]]);
}
const three = (wait = "") => ({
  a: USES("a", wait),
  b: USES("b", wait, 'throw new Error("fails");'),
  c: USES("c", wait),
});
const THREE = three();

for (
  const [command, runners] of [["PARALLEL", versionsOf(...SIX).filter((name) => name !== "bun, oldest")], ["RUN", [
    "bun",
    "bun, oldest",
    "bun --isolate",
    "deno",
    "node:test --import",
  ]], [
    "testenv -- PARALLEL",
    SIX,
  ]]
) {
  under(runners, `each worker has private folders, which go at the end and take nothing else: ${command}`, {
    files: FILES,
    tests: three(command === "RUN" ? "" : "await meet();"),
    command: `${IN_TMP} ${command}`,
    fails: true,
    then: usedAndRemoved,
  });
}
for (
  const [runner, wiring] of [
    ["vitest forks", vitestConfig({ setupFiles: ["@testenv/core/setup"] }, "")],
    ["jest", {
      "jest.config.cjs": 'module.exports = { setupFiles: ["@testenv/core/setup"], testRegex: "test.cjs$" };',
    }],
  ]
) {
  under([runner], "the same with setupFiles alone", {
    files: { ...FILES, ...wiring },
    tests: THREE,
    command: `${IN_TMP} PARALLEL`,
    fails: true,
    then: usedAndRemoved,
  });
}

/** Bun's cleaner removes the folder a moment after the run has ended. */
async function soonGone(made) {
  for (let waited = 0; leftIn(made).length > 0 && waited < 200; waited++) await setTimeout(50);
  assert.deepEqual(leftIn(made), []);
}
const LOOKS = 'console.log("STILL", require("node:fs").readdirSync(process.env.DATA).join())';
const WRITES = 'require("node:fs").writeFileSync(process.env.DATA + "/made", "");';

for (
  const [runners, handler] of [
    [[...versionsOf("node:test", "mocha"), "node:test --import"], `process.on("exit", () => ${LOOKS});`],
    [versionsOf("deno"), `addEventListener("unload", () => ${LOOKS});`],
  ]
) {
  under(runners, "a folder outlives the user's exit handler", {
    files: FILES,
    tests: { a: `${handler} test("t", () => { ${WRITES} });` },
    command: `${IN_TMP} RUN`,
    shows: [/STILL made/],
    then: (made) => assert.deepEqual(leftIn(made), []),
  });
}

under(versionsOf("bun"), "a folder outlives the afterAll of another preload", {
  files: { ...FILES, "mine.mjs": `import { afterAll } from "bun:test"; afterAll(() => ${LOOKS});` },
  tests: { a: `test("t", () => { ${WRITES} });` },
  command: `${IN_TMP} RUN --preload ./mine.mjs`,
  shows: [/STILL made/],
  then: soonGone,
});

under(["bun", "bun --isolate"], "a folder keeps its files through every round of --rerun-each", {
  files: FILES,
  tests: { a: `test("t", () => { ${LOOKS}; ${WRITES} });` },
  command: `${IN_TMP} RUN --rerun-each 3`,
  shows: [/STILL \n[^]*STILL made[^]*STILL made/],
  then: soonGone,
});

const FAILS = 'test("t", () => { throw new Error("fails"); });';
for (
  const [runners, command] of [
    [[...versionsOf("bun"), "bun --isolate", "jest", "mocha"], "RUN --bail"],
    [["bun"], "PARALLEL --bail"],
    [["vitest forks"], "RUN --bail=1"],
    [["deno"], "RUN --fail-fast"],
  ]
) {
  under(runners, `the folders go after ${command}`, {
    files: FILES,
    tests: { a: 'test("t", () => {});', b: FAILS, c: FAILS },
    command: `${IN_TMP} ${command}`,
    fails: true,
    then: soonGone,
  });
}

const HOME = { ...FILES, "testenv.toml": "HOME = { temp_dir = true }" };
const AT_HOME = (runner) =>
  `${runner === "jest" ? 'const { homedir } = require("node:os");' : 'import { homedir } from "node:os";'}
test("t", async () => { record("ran"); assert.equal(homedir(), process.env.HOME); assert.match(homedir(), /tmp.testenv-/); });`;

under(["deno"], "files that run side by side cannot each have a home", {
  files: HOME,
  tests: { a: 'test("t", () => sleep(500));', b: 'test("t", () => sleep(500));' },
  command: `${IN_TMP} PARALLEL`,
  fails: true,
  shows: [/Cannot change HOME for one test file.*Drop --parallel/],
});
for (const runner of [...SIX, "vitest threads"]) {
  under([runner], "os.homedir() is the worker's own folder", {
    files: HOME,
    tests: { a: AT_HOME(runner), b: AT_HOME(runner) },
    command: `${IN_TMP} ${runner === "bun" ? "testenv -- " : ""}${runner === "deno" ? "RUN" : "PARALLEL"}`,
    then: (made) => assert.deepEqual(leftIn(made), []),
  });
}
for (
  const [runner, wiring] of [["bun", {}], [
    "vitest threads",
    vitestConfig({ pool: "threads", setupFiles: ["@testenv/core/setup"] }, ""),
  ]]
) {
  under([runner], "where os.homedir() would be the real home, the run stops", {
    files: { ...HOME, ...wiring },
    tests: { a: AT_HOME(runner) },
    command: `${IN_TMP} RUN`,
    fails: true,
    shows: [/testenv.toml:1: .*real home.*testenv --/],
    then: (made) => assert.deepEqual([made.records(), leftIn(made)], [{}, []]),
  });
}

test("a later run removes what a killed one left, and nothing else", async () => {
  const made = project(FILES), env = { TMPDIR: path.join(made.root, "tmp"), TESTENV_RUN_ID: "shared" };
  const waiting = async () => {
    const started = made.start(`exec testenv -- sh -c 'echo "$DATA"; exec sleep 60'`, { env });
    return { ...started, folder: path.join((await once(started.child.stdout, "data"))[0].trim(), "../..") };
  };
  const [live, killed, linked] = [await waiting(), await waiting(), await waiting()];
  for (const { child, ended } of [killed, linked]) {
    process.kill(-child.pid, "SIGKILL");
    await ended;
  }
  fs.rmSync(linked.folder, { recursive: true });
  fs.chmodSync(path.join(made.root, "precious"), 0o700);
  fs.symlinkSync(path.join(made.root, "precious"), linked.folder);
  const lookalike = killed.folder.replace(/.{8}$/, "notours1");
  fs.mkdirSync(lookalike, { mode: 0o700 });

  await made.ok("testenv -- true", { env });
  const names = (...folders) => folders.map((folder) => path.basename(folder)).sort();
  assert.deepEqual([leftIn(made).sort(), fs.readdirSync(linked.folder)], [
    names(live.folder, linked.folder, lookalike),
    ["file"],
  ]);
  live.child.kill("SIGTERM");
  await live.ended;
  assert.deepEqual(leftIn(made).sort(), names(linked.folder, lookalike));
});

test("a command that runs nothing makes no folder, and export refuses", async () => {
  const made = project(FILES);
  await made.ok(`${IN_TMP} testenv --verbose && testenv explain DATA`);
  assertStopped(await made.run(`${IN_TMP} testenv export --format sh`), "testenv.toml:1", "temp_dir");
  assert.deepEqual(leftIn(made), []);
});

test("loadEnv() makes the folder, and restore() removes it", async () => {
  const made = project({
    ...FILES,
    "a.mjs": `import fs from "node:fs"; import { loadEnv } from "@testenv/core";
const loaded = loadEnv(), { DATA } = process.env; console.log(fs.existsSync(DATA)); loaded.restore(); console.log(fs.existsSync(DATA)); loadEnv();`,
  });
  assert.deepEqual([(await made.ok(`${IN_TMP} node a.mjs`)).stdout, leftIn(made)], ["true\nfalse\n", []]);
});

test("a folder that cannot be made is an error that names the way out", async () => {
  assertStopped(await project(FILES).run("TMPDIR=/dev/null testenv -- true"), "testenv.toml:1", "TMPDIR");
  const made = suite("deno", FILES, { a: 'test("t", () => {});' });
  assertStopped(await made.run("deno test --no-check --allow-env --allow-read=."), "--allow-write=/tmp");
  await made.ok("deno test --no-check --allow-env --allow-read=.,/tmp --allow-write=/tmp");
});

under(["deno"], "os.homedir() follows a HOME that a parallel file's test sets", {
  files: { "testenv.toml": "A = 1" },
  tests: {
    a: `import { homedir } from "node:os";
test("t", () => withEnv({ HOME: "/made-up" }, () => assert.equal(homedir(), "/made-up")));`,
  },
  command: "PARALLEL",
});
