// What must hold so that adding the setup breaks nothing, beyond what differential.test.ts compares.
import assert from "node:assert/strict";
import { test } from "node:test";
import { project } from "../support/project.ts";
import { sees, SIX, under, versionsOf, vitestConfig } from "../support/runners.ts";

const HOOKS_NEEDED = 'A = "1"\nleaks = "error"\nDB = { hosts = "localhost" }';
const NODES = ["oldest", "current", "newest"];

for (const set of NODES) {
  test(`a plain script gets the values and prints only its own output, whatever its name and text [${set}]`, async () => {
    const script = '// node:test\nimport "node:test"; console.log(process.env.A, process.execArgv.length);';
    const made = project({ "testenv.toml": HOOKS_NEEDED, "test/seed.test.mjs": script }, set);
    for (const flag of ["--import", "--require"]) {
      assert.equal((await made.ok(`node ${flag} @testenv/core/setup test/seed.test.mjs`)).output, "1 2\n");
    }
  });

  test(`a plain script prints its promises as it does without the setup [${set}]`, async () => {
    const script = 'import "node:test"; process.on("beforeExit", () => {}); console.log(Promise.resolve(1));';
    const made = project({ "testenv.toml": HOOKS_NEEDED, "seed.mjs": script }, set);
    assert.equal((await made.ok("node --require @testenv/core/setup seed.mjs")).output, "Promise { 1 }\n");
  });

  test(`a node:test file has its guard after it has added the root's listeners and hidden its stacks [${set}]`, async () => {
    const made = project({
      "testenv.toml": HOOKS_NEEDED,
      "a.test.mjs": `import { test } from "node:test";
const format = (error) => error.message;
Error.stackTraceLimit = 0;
Error.prepareStackTrace = format;
for (const event of ["uncaughtException", "unhandledRejection", "beforeExit"]) process.on(event, () => {});
test("t", () => { process.env.NEW = "1"; });
console.log("KEPT", Error.stackTraceLimit, Error.prepareStackTrace === format);`,
    }, set);
    for (const flag of ["", "--test"]) {
      const { output } = await made.run(`node --require @testenv/core/setup --test-reporter=tap ${flag} a.test.mjs`);
      assert.match(output, /KEPT 0 true[^]*leaked NEW[^]*# tests 1\n/);
    }
  });

  for (
    const [code, flag] of [
      ["Error.stackTraceLimit = 0; Object.freeze(Error);", ""],
      ["process.removeAllListeners();", ""],
      ["process.removeAllListeners();", "--test"],
      ['mock.method(process, "on", () => process);', "--test"],
    ]
  ) {
    test(`node ${flag} has its guard after ${code} [${set}]`, async () => {
      const made = project({
        "testenv.toml": HOOKS_NEEDED,
        "a.test.mjs": `import { mock, test } from "node:test"; ${code} test("t", () => { process.env.NEW = "1"; });`,
      }, set);
      assert.match((await made.run(`node --require @testenv/core/setup ${flag} a.test.mjs`)).output, /leaked NEW/);
    });
  }

  test(`a node:test file that is run directly has its guards and its config, whatever its name [${set}]`, async () => {
    const made = project({
      "sub/testenv.toml": HOOKS_NEEDED,
      "sub/helper.mjs": 'export { before, test } from "node:test";',
      "sub/leaks.mjs": 'import { test } from "./helper.mjs"; test("t", () => { process.env.NEW = process.env.A; });',
      "sub/live.mjs":
        'import { before } from "./helper.mjs"; process.env.DB = "live.invalid"; before(() => console.log("R" + "AN"));',
    }, set);
    assert.match((await made.run("node --require @testenv/core/setup sub/leaks.mjs")).output, /leaked NEW/);
    const { code, output } = await made.run("node --require @testenv/core/setup sub/live.mjs");
    assert.deepEqual([code, /live\.invalid/.test(output), /RAN/.test(output)], [1, true, false], output);
  });
}

under(["node:test"], "a file's name does not switch the leak check off", {
  files: { "testenv.toml": HOOKS_NEEDED },
  tests: { skips_node_modules: 'test("t", () => { process.env.NEW = "1"; });' },
  fails: true,
  shows: [/leaked NEW/],
});

under(["deno"], "node:test that comes through a helper is guarded test by test", {
  files: { "testenv.toml": HOOKS_NEEDED, "helper.mjs": 'export { before, describe, it } from "node:test";' },
  tests: {
    a: `import { before, describe, it } from "./helper.mjs";
describe("d", () => { before(() => { process.env.NEW = "1"; }); it("t", () => {}); });`,
  },
});

under(versionsOf("node:test"), "a child in another folder finds a setup that NODE_OPTIONS names", {
  files: { "testenv.toml": 'A = "1"' },
  tests: {
    a: `test("t", () => assert.equal(String(execFileSync(process.execPath, ["-p", "process.env.A"], { cwd: "/" })), "1\\n"));`,
  },
  command: "NODE_OPTIONS='--require @testenv/core/setup' node --test",
});

for (const [set, flag] of [["current", "--experimental-permission"], ["newest", "--permission"]]) {
  test(`node ${flag} needs only to read, and a temp_dir names the flags that it needs [${set}]`, async () => {
    const made = project({
      "testenv.toml": HOOKS_NEEDED,
      "dirs.toml": "DATA = { temp_dir = true }",
      "a.mjs": 'import { test } from "node:test"; test("t", () => console.log("SAW", process.env.A));',
    }, set);
    const line = `node ${flag} --allow-fs-read='*' --require @testenv/core/setup a.mjs`;
    assert.match((await made.ok(line)).stdout, /SAW 1/);
    assert.match((await made.run(`TESTENV_CONFIG=dirs.toml ${line}`)).stderr, /dirs.toml:1: .*--allow-fs-write=/);
  });
}

under(versionsOf("jest"), "--detectLeaks finds none with setupFiles alone, and with withEnv", {
  files: {
    "testenv.toml": `${HOOKS_NEEDED}\nDATA = { temp_dir = true }`,
    "jest.config.cjs": 'module.exports = { setupFiles: ["@testenv/core/setup"], testRegex: "test.cjs$" };',
  },
  tests: { a: 'test("t", () => withEnv({ B: "1" }, () => {}));', b: sees({ A: "1" }) },
  command: "RUN --detectLeaks",
});

const ISOLATES = `test("t", () => isolateEnv({ B: "1" }, async () => {
  await sleep(1);
  assert.equal(String(execFileSync("printenv", ["B"])), "1\\n");
}));`;
for (const wrapper of ["", "testenv audit -- "]) {
  under(versionsOf("jest"), `${wrapper}--detectLeaks finds none after isolateEnv, and later files still work`, {
    files: { "testenv.toml": "A = 1" },
    tests: { a: ISOLATES, b: sees({ A: "1", B: null }), c: ISOLATES },
    command: `${wrapper}RUN --detectLeaks`,
  });
}

const GLOBAL_SETUP = {
  files: {
    "testenv.toml": 'DB = { value = "pg://localhost", skip_if_set = true, hosts = "localhost" }',
    "global.mjs": 'export function globalSetup() { console.log("GLOBAL", process.env.DB); }',
  },
  tests: { a: sees({ DB: "pg://localhost" }), b: sees({ DB: "pg://localhost" }) },
};
const withGlobalSetup = (flags) => `node ${flags} --test --test-global-setup=./global.mjs`;
const NEWEST = ["node:test, newest"];

under(NEWEST, "a global setup sees the values", {
  ...GLOBAL_SETUP,
  command: withGlobalSetup("--require @testenv/core/setup"),
  shows: [/GLOBAL pg:..localhost/],
});
under(NEWEST, "a guard stops the run before a global setup", {
  ...GLOBAL_SETUP,
  env: { DB: "pg://live.invalid" },
  command: withGlobalSetup("--require @testenv/core/setup"),
  fails: true,
  hides: [/GLOBAL/],
});
const ALONE = "--require @testenv/core/setup --test-isolation=none";
for (
  const [command, error] of [
    [withGlobalSetup("--import @testenv/core/setup"), /error: .*--test-global-setup.*DB.*--require/],
    [withGlobalSetup(ALONE), /error: .*--test-global-setup.*DB.*testenv --/],
    [`testenv -- ${withGlobalSetup("--import @testenv/core/setup")}`],
    [`DB=pg://localhost ${withGlobalSetup("--import @testenv/core/setup")}`],
    [`sed -i '1i import "@testenv/core/setup";' global.mjs; ${withGlobalSetup(ALONE)}`],
  ]
) {
  under(NEWEST, `the run stops only if a global setup missed the values: ${command}`, {
    ...GLOBAL_SETUP,
    command,
    fails: error !== undefined,
    shows: [error ?? /GLOBAL pg:..localhost/],
  });
}

const ON_THE_WAY = {
  "testenv.toml": `PORT = 5432\nWEB = { value = "{PORT}/{TESTENV_WORKER_ID}", transform = true }
URL = { value = "{DB_PASSWORD}:{PORT}", transform = true }\nDB_PASSWORD = { unset = true }`,
  "global.cjs": 'module.exports = () => { process.env.PORT = "7"; };\nmodule.exports.globalSetup = module.exports;',
};
for (
  const [runner, wiring, flag] of [
    ["jest", {}, "--globalSetup ./global.cjs"],
    ["vitest forks", vitestConfig({ globalSetup: "./global.cjs" }), ""],
    ["node:test, newest", {}, "--test-global-setup=./global.cjs"],
  ]
) {
  const wanted = sees({ PORT: "7", WEB: "7/1", URL: "made-up:7" });
  const keepsPassword = ON_THE_WAY["testenv.toml"].replace("DB_PASSWORD = { unset = true }", "");
  under([runner], "a template follows a global setup", {
    files: { ...ON_THE_WAY, "testenv.toml": keepsPassword, ...wiring },
    env: { DB_PASSWORD: "made-up" },
    tests: { a: wanted, b: wanted },
    command: `RUN ${flag}`,
  });
  under([runner], "a template that cannot follow a global setup stops the run", {
    files: { ...ON_THE_WAY, ...wiring },
    env: { DB_PASSWORD: "made-up" },
    tests: { a: 'record("loaded");' },
    command: `RUN ${flag}`,
    fails: true,
    shows: [/testenv.toml:3: Cannot build URL again now that PORT changed/],
    then: (made) => assert.deepEqual(made.records(), {}),
  });
}

under(SIX, "a sample file or an unrelated reference deletes no value of the test's own", {
  files: {
    "testenv.toml": "SAMPLE = { unset = true }\nREFERENCE = { unset = true }",
    ".env.example": "SAMPLE=own",
    ".env.shared": "REFERENCE=${ELSEWHERE}",
  },
  tests: {
    a: `process.env.SAMPLE = process.env.REFERENCE = "own"; ${sees({ SAMPLE: "own", REFERENCE: "own" })}`,
  },
});

under(SIX, "structuredClone still refuses a cycle that cannot be cloned, and clones one with process.env in it", {
  files: { "testenv.toml": "" },
  tests: {
    a: `test("t", () => isolateEnv({ B: "1" }, () => {
  const loop = { run() {}, all: [] };
  loop.all.push(loop, loop, loop);
  assert.throws(() => structuredClone(loop), { name: "DataCloneError" });
  // Deno's own process.env cannot be cloned either.
  if (globalThis.Deno) return;
  const copy = structuredClone(Object.assign(loop, { run: process.env }));
  assert.ok(copy.run.B === "1" && copy.all[2] === copy);
}));`,
  },
});

under(["bun --isolate"], "the process's title leads a test to nothing that the config unset", {
  files: { "testenv.toml": "GH_TOKEN = { unset = true }" },
  env: { GH_TOKEN: "made-up" },
  tests: Object.fromEntries(["a", "b"].map((name) => [name, 'test("t", () => assert.equal(process.title, "bun"));'])),
});

under(SIX, "a damaged state stops the run with one clear error", {
  files: { "testenv.toml": "A = 1" },
  env: { TESTENV_STATE: "v3 1 0 {" },
  tests: { a: 'test("t", () => console.log("R" + "AN"));' },
  fails: true,
  shows: [/Cannot read TESTENV_STATE/],
  hides: [/RAN/],
});

const PER_WORKER = 'DB = { value = "db{TESTENV_WORKER_ID}", transform = true }';
const inTwoWorkers = (body) => {
  const file = `test("t", async () => { const { DB } = process.env; await meet(); ${body} });`;
  return { a: file, b: file };
};

under(["node:test", "node:test, newest"], "a test's grandchild keeps its worker's values", {
  files: { "testenv.toml": PER_WORKER, "show.cjs": "process.stdout.write(process.env.DB);" },
  tests: inTwoWorkers('assert.equal(String(execFileSync("sh", ["-c", "node show.cjs; true"])), DB);'),
  command: "NODE_OPTIONS='--require @testenv/core/setup' node --test --test-concurrency=2",
});

under(["vitest forks"], "a test that loads the project's Vite config keeps its worker's values", {
  files: { "testenv.toml": PER_WORKER },
  tests: inTwoWorkers(`const { resolveConfig } = await import("vite");
await resolveConfig({ configFile: "vitest.config.mjs" }, "serve"); assert.equal(process.env.DB, DB);`),
  command: "PARALLEL",
});

under(["vitest forks"], "--set holds for a variable that Vitest writes over, without the plugin", {
  files: { ...vitestConfig({ setupFiles: ["@testenv/core/setup"] }, ""), "testenv.toml": "" },
  tests: { a: sees({ BASE_URL: "http://set" }) },
  command: "testenv --set BASE_URL=http://set -- RUN",
});

under(
  versionsOf("jest"),
  "what the user's setupFiles set stands below another package, and they may wrap Object.assign",
  {
    files: {
      "jest.config.cjs":
        'module.exports = require("@testenv/core/jest").withTestenv({ setupFiles: ["./mine.cjs"], testRegex: "test.cjs$" });',
      "mine.cjs": 'process.env.A = "mine"; const { assign } = Object; Object.assign = (...all) => assign(...all);',
      "testenv.toml": 'A = "config"\nB = "root"',
      "b/package.json": '{ "name": "b" }',
      "c/testenv.toml": 'B = "near"',
    },
    tests: { "b/a": sees({ A: "mine", B: "root" }), "c/a": sees({ A: "mine", B: "near" }) },
  },
);

for (const set of ["oldest", "current", "newest"]) {
  test(`a program that is started by its folder gets that folder's config [${set}]`, async () => {
    const made = project({
      "testenv.toml": 'DB = "outer"',
      "app/testenv.toml": 'DB = "own"',
      "app/index.js": "console.log(`DB is ${process.env.DB}`);",
    }, set);
    for (const command of ["cd app && node SETUP .", "node SETUP app", "node SETUP app/index"]) {
      const { output } = await made.ok(command.replace("SETUP", "--require @testenv/core/setup"));
      assert.match(output, /DB is own/, command);
    }
    made.write("app.js", made.read("app/index.js"));
    assert.match((await made.ok("node --require @testenv/core/setup app")).output, /DB is outer/);
  });
}

const MOCKS_FS = `const fs = require("node:fs"), real = { ...fs };
const mocked = ["readFileSync", "openSync", "readSync", "statSync", "readdirSync", "existsSync"];
beforeEach(() => { process.env.DB = "pg://localhost/other"; for (const name of mocked) fs[name] = () => '{"a":1}'; });
afterEach(() => { for (const name of mocked) fs[name] = real[name]; process.env.DB = "pg://localhost/test"; });
test("t", () => assert.equal(withEnv({ B: "1" }, () => process.env.B), "1"));`;

under(
  ["jest", "vitest forks", "node:test", "bun", "bun --isolate", "mocha"],
  "nothing is loaded through a test's mock of fs",
  {
    files: {
      "testenv.toml":
        'leaks = "error"\nDB = { value = "pg://localhost/test", hosts = ["localhost"], differs_from = ".env" }',
      ".env": "DB=pg://live.invalid/app",
    },
    command: "testenv -- RUN",
    tests: { a: MOCKS_FS, "deep/b": MOCKS_FS },
  },
);
