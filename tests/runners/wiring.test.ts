// Other ways than the usual one to wire a runner up, and what runs beside the setup.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertStopped } from "../support/project.ts";
import { probe, probes, suite } from "../support/runners.ts";

const TWO_CONFIGS = {
  "testenv.toml": 'WHO = "a"\nL = { value = "{L:-a}:x", transform = true }',
  "b/testenv.toml": 'extends = "../testenv.toml"\nWHO = "b-a"',
};
const jestConfig = (text) => ({
  "jest.config.cjs":
    `const { withTestenv } = require("@testenv/core/jest"), base = { transform: {}, testRegex: "test.cjs$" };\nmodule.exports = ${text};`,
});
const vitestConfig = (text, name = "vitest.config.mjs") => ({
  [name]: `import testenv from "@testenv/core/vitest";\nexport default ${text};`,
});

const WIRINGS = [
  ["jest", "setupFiles alone", { files: jestConfig('{ ...base, setupFiles: ["@testenv/core/setup"] }') }],
  ["jest", "setupFilesAfterEnv alone", {
    files: jestConfig('{ ...base, setupFilesAfterEnv: ["@testenv/core/setup"] }'),
  }],
  ["jest, oldest", "setupFiles alone", { files: jestConfig('{ ...base, setupFiles: ["@testenv/core/setup"] }') }],
  ["jest", "an async function", { files: jestConfig("withTestenv(async () => base)") }],
  ["jest", "projects", { files: jestConfig("withTestenv({ projects: [base] })") }],
  ["jest", "jsdom, with the default transform", {
    files: jestConfig('withTestenv({ testRegex: "test.cjs$", testEnvironment: "jsdom" })'),
  }],
  ["vitest forks", "setupFiles alone", { files: vitestConfig('{ test: { setupFiles: ["@testenv/core/setup"] } }') }],
  ["vitest forks", "a CommonJS project's config", {
    files: vitestConfig("{ plugins: [testenv()] }", "vitest.config.ts"),
  }],
  ["vitest forks", "projects", {
    files: vitestConfig("{ plugins: [testenv()], test: { projects: [{ extends: true }] } }"),
  }],
  ["vitest forks", "jsdom", { files: vitestConfig('{ plugins: [testenv()], test: { environment: "jsdom" } }') }],
  ["vitest forks", "vmThreads", { files: vitestConfig('{ plugins: [testenv()], test: { pool: "vmThreads" } }') }],
  ["node:test", "--import", { command: "node --import @testenv/core/setup --test" }],
  ["node:test", "NODE_OPTIONS", { command: "NODE_OPTIONS='--import @testenv/core/setup' node --test" }],
  ["deno", "--preload beside the import", { command: "deno test -A --no-check --preload npm:@testenv/core/setup" }],
];
for (const [name, how, overrides] of WIRINGS) {
  test(`${name}: ${how}`, async () => {
    const made = suite(name, TWO_CONFIGS, probes(["a", "b/a"]), overrides);
    assert.doesNotMatch((await made.ok(made.serial)).output, /testenv:/);
    assert.deepEqual(Object.entries(made.records()).map(([file, env]) => [file, env.WHO, env.L]), [["a", "a", "a:x"], [
      "b-a",
      "b-a",
      "a:x",
    ]]);
  });
}

const USER_FILES = {
  "testenv.toml": 'DB = "config"\nA = "config"',
  "global.cjs": 'module.exports = () => { process.env.DB = "container"; };',
  "mine.cjs": 'process.env.MINE = process.env.A + "+mine";',
};
for (
  const [name, files] of [
    ["jest", jestConfig('withTestenv({ ...base, globalSetup: "./global.cjs", setupFiles: ["./mine.cjs"] })')],
    [
      "vitest forks",
      vitestConfig('{ plugins: [testenv()], test: { globalSetup: "./global.cjs", setupFiles: "./mine.cjs" } }'),
    ],
  ]
) {
  test(`${name}: a global setup's change stands, and the user's setup files see the values`, async () => {
    const made = suite(name, USER_FILES, probes(["a", "b"]), { files });
    await made.ok(made.serial);
    assert.deepEqual(
      Object.values(made.records()).map((env) => [env.DB, env.MINE]),
      Array(2).fill(["container", "config+mine"]),
    );
  });
}

test("a process that a test forks keeps what the test gave it", async () => {
  const made = suite("node:test", {
    "testenv.toml": 'leaks = "error"\nA = "config"',
    "b/testenv.toml": 'A = "b"',
    "b/helper.mjs": "console.log(process.env.A);",
  }, {
    a: `test("t", () => record("a", execFileSync(process.execPath, [...process.execArgv, "b/helper.mjs"], { env: { ...process.env, A: "own" }, encoding: "utf8" })));`,
  });
  await made.ok(made.serial);
  assert.deepEqual(made.records(), { a: "own\n" });
});

test("node --test-isolation=none stops at a file with another config [newest]", async () => {
  const made = suite("node:test, newest", TWO_CONFIGS, probes(["a", "b/a"]));
  assertStopped(await made.run(`${made.serial} --test-isolation=none`), "b/testenv.toml", "--test-isolation=none");
  assert.equal(made.records()["b-a"], undefined);
});

for (const name of ["mocha", "mocha, oldest"]) {
  test(`${name}: no test of a file with another config runs, however the setup is loaded`, async () => {
    const nested = `describe("d", () => { before(() => record("hook")); ${probe("b")} });`;
    const made = suite(name, { ...TWO_CONFIGS, "own.mjs": 'import "@testenv/core/setup";' }, { a: "", "b/a": nested });
    const wired = "mocha --require @testenv/core/setup b/a.test.mjs";
    for (
      const command of [wired, `${wired} a.test.mjs --parallel --jobs=2`, "mocha --require ./own.mjs b/a.test.mjs"]
    ) {
      assertStopped(await made.run(command), "it has b/testenv.toml", "set up with testenv.toml", "testenv --");
      assert.deepEqual(made.records(), {});
    }
    for (const [wayOut, who] of [["testenv --", "b-a"], ["TESTENV_CONFIG=testenv.toml", "a"]]) {
      await made.ok(`${wayOut} ${wired}`);
      assert.equal(made.records().b.WHO, who);
    }
  });
}

for (const name of ["jest", "jest, oldest"]) {
  test(`${name}: a project that is listed by its path gets the setup, once`, async () => {
    const settings = { transform: {}, testRegex: "test.cjs$" };
    const made = suite(
      name,
      {
        ...TWO_CONFIGS,
        "b/jest.config.json": JSON.stringify(settings),
        "c/jest.config.json": JSON.stringify({ ...settings, setupFiles: ["@testenv/core/setup"] }),
        "d/jest.config.cjs": jestConfig("withTestenv(base)")["jest.config.cjs"],
      },
      probes(["b/a", "c/a", "d/a"]),
      { files: jestConfig('withTestenv({ projects: ["<rootDir>/[bcd]"] })') },
    );
    for (const command of [made.serial, made.parallel]) {
      assert.doesNotMatch((await made.ok(command)).output, /testenv:/);
      const seen = Object.values(made.records()).map((env) => `${env.WHO} ${env.L}`);
      assert.deepEqual(seen, ["b-a a:x", "a a:x", "a a:x"]);
    }
  });

  test(`${name}: flags that replace both lists of setup files leave the setup in place`, async () => {
    const made = suite(name, { ...TWO_CONFIGS, "own.cjs": "" }, probes(["b/a"]));
    const { output } = await made.ok(`${made.serial} --setupFiles ./own.cjs --setupFilesAfterEnv ./own.cjs`);
    assert.deepEqual([made.records()["b-a"].WHO, /testenv:/.test(output)], ["b-a", false]);
  });
}

test("a secret that one config replaced is unset for the next", async () => {
  const made = suite("deno", { "testenv.toml": 'API_TOKEN = "test"', "b/testenv.toml": "" }, probes(["a", "b/a"]));
  const { output } = await made.ok(made.serial, { env: { API_TOKEN: "live-token" } });
  assert.doesNotMatch(output, /testenv:/);
  assert.deepEqual(Object.values(made.records()).map((env) => env.API_TOKEN), ["test", undefined]);
});

for (const name of ["vitest threads", "vitest forks, newest"]) {
  test(`${name}: the config wins over what Vitest sets for import.meta.env, and inherit leaves the rest`, async () => {
    const made = suite(name, {
      "testenv.toml": 'BASE_URL = "http://localhost"\nMODE = "mine"',
      "b/testenv.toml": "inherit = []",
    }, probes(["a", "b/a"]));
    await made.ok(made.serial);
    const { a, "b-a": b } = made.records();
    assert.deepEqual([a.BASE_URL, a.MODE, b.DEV], ["http://localhost", "mine", "1"]);
  });
}
