// Small passing suites that use a runner's less usual features. Each must give the same exit code and the same standard
// output with the setup as without it, since the config changes nothing that they read.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { SIX, suite, unwired, versionsOf } from "../support/runners.ts";

const VALUES = 'UNREAD = "1"\n';
const CONFIGS = {
  "values": VALUES,
  "every feature": `${VALUES}leaks = "restore"\nUNREAD_DIR = { temp_dir = true }\n"UNREAD_X*" = { unset = true }
UNREAD_URL = { value = "pg://localhost/{TESTENV_WORKER_ID}", transform = true, hosts = "localhost" }`,
};
/** It conflicts with each config, so that the shield is up, in the tests' children too. */
const CONFLICTING = { ".env": "UNREAD=dev\nUNREAD_X=live\nUNREAD_URL=pg://live.invalid\n" };
const SETTINGS = [["values", {}], ["every feature", CONFLICTING]];

/** Without what differs between any two runs. */
function comparable({ code, stdout }, root) {
  const text = stdout.replaceAll(root, "<root>")
    .replace(/(duration_ms:?|Duration|Start at) .*|\(?[\d.]+ ?(ms|µs|s)\b\)?/g, "")
    .replace(/ +$/gm, "");
  return { code, text };
}

function same(runners, title, { files = {}, tests, flags = "", mode = "serial", configs = Object.keys(CONFIGS) }) {
  for (const name of runners) {
    test(`${title} [${name}]`, async () => {
      const plain = suite(name, files, tests, unwired(name));
      const expected = comparable(await plain.ok(`${plain[mode]} ${flags}`), plain.root);
      for (const [config, envFile] of SETTINGS.filter(([each]) => configs.includes(each))) {
        const made = suite(name, { ...envFile, ...files, "testenv.toml": CONFIGS[config] }, tests);
        const result = await made.run(`${made[mode]} ${flags}`);
        assert.deepEqual(
          comparable(result, made.root),
          expected,
          `with ${config} ${Object.keys(envFile)}:\n${result.output}`,
        );
        // The leak check says that it is off on the oldest versions.
        assert.doesNotMatch(result.output, /testenv:(?! warning: The leak check is off, because it needs)/);
      }
    });
  }
}

const ALL = [...SIX, "node:test --import", "bun --isolate", "vitest threads"];
const NODE = [...versionsOf("node:test"), "node:test --import"];
const TWO = { a: 'test("one", () => console.log("a"));\ntest("two", () => {});' };

same([...ALL, "node:test, newest"], "a child that is forked in another folder, with a partial environment", {
  files: { "child.cjs": "process.send(String(process.env.GIVEN) + process.env.UNREAD, () => process.exit());" },
  tests: {
    a: `test("t", async () => {
  const env = { GIVEN: "1", PATH: process.env.PATH, HOME: process.env.HOME };
  const child = require("node:child_process").fork(require("node:path").resolve("child.cjs"), [], { cwd: "/", env });
  const closed = new Promise((done) => child.on("close", done));
  console.log(await Promise.race([new Promise((done) => child.on("message", done)), closed]));
  await closed;
});`,
  },
});

same(ALL, "a thread", {
  files: { "thread.cjs": 'require("node:worker_threads").parentPort.postMessage(process.env.GIVEN);' },
  tests: {
    a: `test("t", async () => {
  const worker = new (require("node:worker_threads").Worker)(require("node:path").resolve("thread.cjs"), { env: { GIVEN: "1" } });
  console.log(await new Promise((done, fail) => worker.on("message", done).on("error", fail)));
  await worker.terminate();
});`,
  },
});

same(ALL, "fake timers, and mocks of the environment, the file system and the process", {
  tests: {
    a: `const fs = require("node:fs"), calls = [], { env } = process;
const mocked = [[fs, "readdirSync"], [fs, "statSync"], [fs, "mkdirSync"], [fs, "rmdirSync"], [process, "exit"],
  ...globalThis.Deno ? ["get", "set", "delete", "toObject"].map((name) => [Deno.env, name]) : []];
test("mocks", () => {
  for (const mock of mocked) {
    const [owner, name] = mock, real = mock[2] = owner[name];
    owner[name] = (...args) => { if (/testenv.core/.test(new Error().stack)) calls.push(name); return real(...args); };
  }
});
test("replaces process.env", () => { process.env = { ...env, OWN: "1" }; console.log(process.env.OWN); process.env = env; });
test("looks", () => {
  for (const [owner, name, real] of mocked) owner[name] = real;
  console.log("calls:", calls.join());
});
const { setTimeout: real } = globalThis, { random } = Math;
test("fakes", () => { globalThis.setTimeout = () => 0; Math.random = () => 0.5; });
test("restores", () => { console.log(Math.random()); globalThis.setTimeout = real; Math.random = random; });`,
  },
});

same(ALL, "the functions and globals of the runtime", {
  configs: ["values"],
  tests: {
    a: `test("t", () => {
  const functions = [Object.assign, globalThis.structuredClone, require("node:events").prototype.emit, process.emit,
    require("node:os").homedir, globalThis.Deno?.env.get, globalThis.Bun?.spawn];
  console.log(functions.map((each) => each && each.name + each.length).join(), process.title.includes("testenv"));
  console.log(Reflect.ownKeys({ ...globalThis, ...process }).filter((key) => /testenv/i.test(String(key))).length);
});`,
  },
});

same(versionsOf("bun"), "a child of Bun.spawn, which does not see what a test assigns", {
  tests: {
    a: 'test("t", () => { process.env.OWN = "1"; console.log(String(Bun.spawnSync(["sh", "-c", "echo [$OWN]"]).stdout)); });',
  },
});

same(["bun", "deno"], "a file that reads what an earlier one left", {
  tests: { a: 'process.env.OWN = "1"; test("t", () => {});', b: 'test("t", () => console.log(process.env.OWN));' },
  flags: "./a.test.mjs ./b.test.mjs",
});

const REVOKES = 'test("revokes", () => void Deno.permissions.revokeSync({ name: "env" }));\ntest("next", () => {});';
same(["deno"], "tests that give up a permission, or never had it", {
  tests: { a: REVOKES, b: `test({ name: "none", permissions: "none" }, () => {});\n${REVOKES}` },
});

same(NODE, "a file with no test, and one that exits by itself", {
  tests: { a: 'console.log("a");', b: 'test("t", () => {}); process.on("exit", () => console.log("b"));' },
});

for (
  const [runners, flags] of [
    [["bun"], "--coverage"],
    [["bun", "bun --isolate"], "--rerun-each 2"],
    [["bun"], "--isolate=modules"],
    [["bun", "jest", "mocha"], "--bail"],
    [["deno"], "--fail-fast --trace-leaks --shuffle=1"],
    [["deno"], "--coverage=coverage"],
    [["node:test", "node:test, newest"], "--experimental-test-coverage"],
    [["node:test, newest"], "--test-isolation=none"],
    [["node:test, newest"], "--test-force-exit --test-name-pattern=one"],
    [["vitest forks"], "--bail=1 --retry=1 --no-isolate"],
    [["vitest forks"], "--pool=vmForks"],
    [["vitest forks"], "--environment=jsdom --sequence.setupFiles=list"],
    [["jest"], "--coverage --resetModules --restoreMocks"],
    [["jest"], "--env=jsdom --detectOpenHandles"],
    [versionsOf("jest"), "--detectLeaks"],
    [["mocha"], "--check-leaks --retries 1 --exit"],
  ]
) {
  same(runners, flags, { tests: TWO, flags });
}

for (const name of ["node:test, newest", "vitest forks", "jest", "bun", "deno", "mocha"]) {
  test(`watch mode runs the tests again after an edit [${name}]`, async () => {
    // Mocha cannot load an ES module a second time.
    const commonJs = name === "jest" || name === "mocha";
    const file = commonJs ? "a.test.cjs" : "a.test.mjs";
    const tests = { a: 'test("t", () => console.log("ROUND", 1, process.env.UNREAD));' };
    const made = suite(name, { "testenv.toml": CONFIGS["every feature"] }, tests, { commonJs });
    const edited = made.read(file).replace('"ROUND", 1', '"ROUND", 2');
    const command = made.serial.replace("vitest run", "vitest").replace("*.test.mjs", file);
    const { child, ended } = made.start(`exec ${command} ${name === "jest" ? "--watchAll" : "--watch"} < <(sleep 100)`);
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => output += text);
    try {
      for (let waited = 0; !output.includes("ROUND 2 1"); waited++) {
        assert.ok(waited < 200, output);
        // A watcher may start a moment after the first round, so the edit is made until it is seen.
        if (output.includes("ROUND 1 1")) made.write(file, edited + "\n".repeat(waited));
        await new Promise((resolve) => setTimeout(resolve, 300));
      }
      assert.doesNotMatch(output, /testenv:/);
    } finally {
      process.kill(-child.pid, "SIGKILL");
      await ended;
    }
  });
}
