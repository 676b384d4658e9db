// No two workers share anything.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { assertStopped, project } from "../support/project.ts";
import { sees, suite, under, versionsOf } from "../support/runners.ts";

const PER_WORKER = { "testenv.toml": 'DB = { value = "pg://app:made-up@localhost/test", per_worker = true }' };
const SHOW = "node --require @testenv/core/setup -p process.env.DB.slice\\(-6\\)";

test("--worker and --each-worker give a command each worker's values", async () => {
  const made = project({
    ...PER_WORKER,
    "ports.toml": "A = { value = 1, per_worker = true }\nB = { value = 3, per_worker = true }",
  });
  assert.equal((await made.ok(`testenv --worker 2 -- ${SHOW}`)).output, "test_2\n");
  const piped =
    "echo DB=pg://u:piped@localhost/pipe | testenv --config alone.toml --envfile - --each-worker 2 -- printenv DB";
  made.write("alone.toml", "DB = { per_worker = true }");
  assert.match((await made.ok(piped)).output, /^pg:.*pipe_1\npg:.*pipe_2\n$/);
  assert.equal((await made.ok(`testenv --each-worker 3 -- ${SHOW}`)).output, "test_1\ntest_2\ntest_3\n");

  const failed = await made.run(`testenv --each-worker 3 -- sh -c 'echo ran; exit $((7 * (TESTENV_WORKER_ID - 1)))'`);
  assert.deepEqual([failed.code, failed.stdout], [7, "ran\nran\n"]);
  assert.match(failed.stderr, /failed for worker 2 of 3/);
  for (
    const flags of [
      "--worker 0",
      "--each-worker 1.5",
      "--worker 1 --each-worker 2",
      "--config ports.toml --each-worker 3",
    ]
  ) {
    const { code, stdout } = await made.run(`testenv ${flags} -- echo ran`);
    assert.deepEqual([code !== 0, stdout], [true, ""], flags);
  }
  assertStopped(await made.run("testenv export --format sh"), "testenv.toml:1", "--worker");
  assert.match((await made.ok("testenv export --format sh --worker 2")).stdout, /test_2/);
});

under(["bun", "deno", "mocha"], "a runner with no workers keeps the id of --worker", {
  files: PER_WORKER,
  tests: { a: sees({ DB: "pg://app:made-up@localhost/test_2" }) },
  command: "testenv --worker 2 -- RUN",
});

test("test files that a script of the project's own runs side by side do not share an id", async () => {
  const made = project({
    ...PER_WORKER,
    // It lasts until the script has seen the other one start its test or end.
    "a.test.cjs": `require("node:test")("t", async () => {
  console.log("RAN", process.env.DB.slice(-6));
  await new Promise((done) => process.stdin.on("end", done).resume());
});`,
    "run.cjs": `function start(flags) {
  const line = flags + " node --require @testenv/core/setup a.test.cjs";
  const child = require("node:child_process").spawn("sh", ["-c", "exec " + line], { stdio: ["pipe", "pipe", "inherit"] });
  child.on("exit", (code) => process.exitCode ||= code).stdout.pipe(process.stdout);
  const isUnderWay = new Promise((done) => child.on("exit", done).stdout.on("data", (text) => /RAN/.test(text) && done()));
  return isUnderWay.then(() => child);
}
start("").then(async (first) => [first, await start(process.argv[2])].forEach((child) => child.stdin.end()));`,
  });
  const shared = await made.run("testenv -- node run.cjs ''");
  assertStopped(shared, "same worker id", "testenv --worker N --");
  assert.equal(shared.stdout.match(/RAN/g).length, 1);
  assert.match((await made.ok("testenv -- node run.cjs 'testenv --worker 2 --'")).stdout, /RAN test_1[^]*RAN test_2/);
});

const HAS_OWN = (name) =>
  `test("t", async () => {
  const { DB, SCRATCH } = process.env;
  Deno.env.set("REGION", "${name}");
  process.env.BY_${name} = "1";
  await meet();
  const line = "echo $DB $REGION $BY_a$BY_b";
  const ofCommand = new TextDecoder().decode(new Deno.Command("sh", { args: ["-c", line] }).outputSync().stdout);
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  const { data } = await new Promise((done) => worker.onmessage = done);
  worker.terminate();
  const own = [DB, "${name}", "1"].join(" ") + "\\n";
  assert.deepEqual([ofCommand, String(execFileSync("sh", ["-c", line])), data], [own, own, DB]);
  assert.ok(SCRATCH.endsWith("/" + DB.at(-1) + "/SCRATCH"));
  record("${name}", DB.at(-1));
  await meet("done");
});`;

const FEW_PERMISSIONS = "deno test --no-check --allow-env --allow-read --allow-write --allow-run --allow-sys";
for (const [how, command] of [["", "PARALLEL"], [", with few permissions", `${FEW_PERMISSIONS} --parallel`]]) {
  under(versionsOf("deno"), `each parallel file has an environment of its own${how}`, {
    files: {
      "testenv.toml": `${PER_WORKER["testenv.toml"]}\nREGION = "eu"\nSCRATCH = { temp_dir = true }`,
      "worker.js": 'postMessage(Deno.env.get("DB"));',
    },
    tests: { a: HAS_OWN("a"), b: HAS_OWN("b") },
    command: `DENO_JOBS=2 ${command}`,
    then: (made) => assert.deepEqual(Object.values(made.records()).sort(), ["1", "2"]),
  });
}

under(["deno"], "a file that starts late does not see what the first has set while it seemed alone", {
  files: {
    "testenv.toml": 'REGION = "eu"',
    "late.js": 'while (![...Deno.readDirSync(".")].some(({ name }) => name === "set.record"));',
    "b.test.js": `import "./late.js"; import "@testenv/core/setup";
Deno.test("t", () => Deno.writeTextFileSync("b.record", JSON.stringify([Deno.env.get("REGION"), Deno.env.has("NEW")])));`,
  },
  tests: {
    a: `test("t", async () => {
  Object.assign(process.env, { REGION: "us", NEW: "1" });
  record("set");
  while (!require("node:fs").existsSync("b.record")) await sleep(5);
  process.env.LATER = "1";
  assert.deepEqual([process.env.REGION, process.env.NEW, process.env.LATER], ["us", "1", "1"]);
});`,
  },
  command: `DENO_JOBS=2 ${FEW_PERMISSIONS} --parallel`,
  then: (made) => assert.deepEqual(made.records().b, ["eu", false]),
});

under(["deno"], "with few permissions, files that take turns have the id 1 and see what was left", {
  files: PER_WORKER,
  tests: {
    a: 'throw new Error("crash");',
    b: 'process.env.LEFT = "1"; test("t", () => {});',
    c: sees({ DB: "pg://app:made-up@localhost/test_1", LEFT: "1" }),
  },
  command: FEW_PERMISSIONS,
  fails: true,
  shows: [/2 passed . 1 failed/],
});

under(["deno"], "parallel files have their nearest config and their own leak check", {
  files: { "one/testenv.toml": 'A = 1\nleaks = "error"', "two/testenv.toml": 'B = 2\nleaks = "error"' },
  tests: {
    "one/a": `${sees({ A: "1", B: null })} test("leaks", async () => { process.env.LEFT = "1"; await meet(); });`,
    "two/b": `test("waits", () => meet()); ${sees({ A: null, B: "2", LEFT: null })}`,
  },
  command: "DENO_JOBS=2 PARALLEL",
  fails: true,
  shows: [/leaked LEFT/, /3 passed . 1 failed/],
});

under(["deno"], "parallel files cannot have two time zones", {
  files: { "one/testenv.toml": 'TZ = "Asia/Tokyo"', "two/testenv.toml": 'TZ = "Asia/Dhaka"' },
  tests: { "one/a": 'test("t", () => {});', "two/b": 'test("t", () => {});' },
  command: "DENO_JOBS=2 PARALLEL",
  fails: true,
  shows: [/Cannot change TZ for one test file.*Drop --parallel/],
});

test("a later run removes what a killed Deno with few permissions has left, but not what a living one has", async () => {
  const made = suite("deno", { "testenv.toml": "DATA = { temp_dir = true }", "tmp/.keep": "" }, {
    a: 'test("t", async () => { console.log("HOLDS"); if (process.env.WAITS) await sleep(60_000); });',
  });
  const command = "TMPDIR=$PWD/tmp exec deno test --no-check --allow-env --allow-read=. --allow-write=tmp";
  const countFolders = () =>
    fs.readdirSync(path.join(made.root, "tmp")).filter((name) => name.startsWith("testenv")).length;
  const { child, ended } = made.start(`WAITS=1 ${command}`);
  await new Promise((resolve) => child.stdout.on("data", (text) => text.includes("HOLDS") && resolve()));
  await made.ok(command);
  const whileAlive = countFolders();
  child.kill("SIGKILL");
  await ended;
  await made.ok(command);
  assert.deepEqual([whileAlive, countFolders()], [1, 0]);
});

under(["bun"], "off Linux, each run of one file from one shell is a new run", {
  files: { ...PER_WORKER, "mac.js": 'Object.defineProperty(process, "platform", { value: "darwin" });' },
  tests: { a: 'test("t", () => record(process.env.TESTENV_RUN_ID));' },
  command: "for round in 1 2; do bun test --preload ./mac.js --preload @testenv/core/preload --parallel=2; done",
  then: (made) => assert.equal(Object.keys(made.records()).length, 2),
});

for (const wrapper of ["", "testenv --"]) {
  test(`Jasmine's workers have ids of their own ${wrapper}`, async () => {
    const spec = `const fs = require("node:fs");
it("t", async () => {
  fs.writeFileSync(process.env.DB.at(-1) + ".record", "1");
  while (!fs.existsSync("1.record") || !fs.existsSync("2.record")) await new Promise((done) => setTimeout(done, 5));
});`;
    const made = project({
      ...PER_WORKER,
      "setup.cjs": 'require("@testenv/core/setup");',
      "a.spec.cjs": spec,
      "b.spec.cjs": spec,
    });
    await made.ok(`${wrapper} jasmine --parallel=2 --require=./setup.cjs a.spec.cjs b.spec.cjs`);
    assert.deepEqual(Object.keys(made.records()), ["1", "2"]);
  });
}
