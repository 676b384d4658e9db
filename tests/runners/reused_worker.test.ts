// What the files before it have left in their worker must not spoil a test file's config.
import assert from "node:assert/strict";
import { sees, under, versionsOf } from "../support/runners.ts";

const SHARING = ["vitest forks, no isolation"];

/** Two files that each record some variables and then run `code`, so that their order is no matter. */
const twoFiles = (names, code) =>
  Object.fromEntries(["a", "b"].map((file) => [
    file,
    `test("t", () => { record("${file}", ${JSON.stringify(names)}.map((name) => process.env[name])); ${code} });`,
  ]));

under(SHARING, "a template follows what a setup file before testenv's sets for each test file", {
  files: {
    "testenv.toml": 'URL = { value = "db://localhost/{DB}", transform = true }',
    "db.mjs": 'import { expect } from "vitest"; process.env.DB = /(\\w)\\.test/.exec(expect.getState().testPath)[1];',
    "vitest.config.mjs":
      'export default { test: { isolate: false, setupFiles: ["./db.mjs", "@testenv/core/setup"] } };',
  },
  tests: { a: sees({ URL: "db://localhost/a" }), b: sees({ URL: "db://localhost/b" }) },
});

for (const leaks of ["", 'leaks = { files = "restore" }']) {
  under(SHARING, `what an earlier file left reaches no template and fails no guard, with ${leaks || "no leak check"}`, {
    files: {
      "testenv.toml": `${leaks}\nURL = { value = "db://{DB_HOST:-localhost}", transform = true }
OTHER = { hosts = "localhost" }`,
    },
    tests: {
      ...twoFiles(["URL"], 'process.env.DB_HOST = process.env.OTHER = "left";'),
      c: `${sees({ URL: "db://localhost" })} test("t", () => { process.env.DB_HOST = process.env.OTHER = "left"; });`,
    },
    command: "RUN && RUN --pool=vmForks && RUN --pool=threads",
    then: (made) => assert.deepEqual(Object.values(made.records()), [["db://localhost"], ["db://localhost"]]),
  });
}

under(SHARING, "what an earlier file left gives way to what the next one's config keeps or unsets", {
  files: {
    "testenv.toml": "",
    ...Object.fromEntries(["a", "b"].map((name) => [
      `${name}/testenv.toml`,
      'LEVEL = { value = "warn", skip_if_set = true }\n"AWS_*" = { unset = true }',
    ])),
  },
  env: { LEVEL: "shell" },
  tests: Object.fromEntries(["a/one", "b/two"].map((path) => [
    path,
    `${
      sees({ LEVEL: "shell", AWS_KEY: null })
    } test("t", () => { process.env.LEVEL = process.env.AWS_KEY = "left"; });`,
  ])),
});

under(SHARING, "the next file still finds what an earlier file left in a variable that the config only reads", {
  files: { "testenv.toml": 'URL = { value = "db://{DB_HOST:-localhost}", transform = true }' },
  tests: twoFiles(["DB_HOST"], 'process.env.DB_HOST = "left";'),
  then: (made) => assert.deepEqual(Object.values(made.records()).flat().sort(), ["left", null]),
});

under(SHARING, "a forbidden value that a shared module sets fails each file, though the module runs only once", {
  files: {
    "testenv.toml":
      'URL = { value = "db://{DB_HOST:-localhost}", transform = true }\nDB_HOST = { hosts = "localhost" }',
    "shared.mjs": 'process.env.DB_HOST = "live.example.com";',
  },
  tests: Object.fromEntries(
    ["a", "b"].map((file) => [file, `import "./shared.mjs"; test("t", () => record("${file}"));`]),
  ),
  fails: true,
  shows: [/DB_HOST .* names the host live\.example\.com/],
  then: (made) => assert.deepEqual(made.records(), {}),
});

under(SHARING, "the config is not applied a second time after a test has removed testenv's own variables", {
  files: { "testenv.toml": 'OPTS = { value = "{OPTS:-}-x{TESTENV_RUN_ID}", transform = true }' },
  tests: twoFiles(
    ["OPTS"],
    'for (const name of Object.keys(process.env)) if (name.startsWith("TESTENV_")) delete process.env[name];',
  ),
  env: { TESTENV_RUN_ID: "abcd1234" },
  then: (made) => assert.deepEqual(Object.values(made.records()), [["-xabcd1234"], ["-xabcd1234"]]),
});

const IN_ORDER = `module.exports = class {
  sort(tests) { return tests.toSorted((one, other) => one.path < other.path ? -1 : 1); }
  cacheResults() {}
};`;

/** Jest with two projects, for the files that end in "one" and in "two". It runs them in the order of their paths. */
function twoProjects(one, two, wrapper = 'require("@testenv/core/jest").withTestenv') {
  const projects = [
    { transform: {}, testRegex: "one.test.cjs$", ...one },
    { transform: {}, testRegex: "two.test.cjs$", ...two },
  ];
  return {
    "in_order.cjs": IN_ORDER,
    "jest.config.cjs": `module.exports = ${wrapper}(${JSON.stringify({ testSequencer: "./in_order.cjs", projects })});`,
  };
}

const presetThatRuns = (code) => ({
  "preset/jest-preset.js": 'module.exports = { setupFiles: [require.resolve("./setup.cjs")] };',
  "preset/setup.cjs": code,
});

under(versionsOf("jest"), "what one project's setup file sets does not reach another project", {
  files: {
    ...twoProjects({ setupFiles: ["./setup.cjs"] }, {}),
    "testenv.toml": 'ROOT = "1"',
    "a/testenv.toml": 'X = "config"',
    "setup.cjs": 'process.env.X = "setup file";',
  },
  tests: { "a/one": sees({ X: "setup file" }), "b/two": sees({ X: null, ROOT: "1" }) },
  shows: [/2 passed/],
});

const WITH_PRESET = sees({ X: "preset", URL: "at preset" });
const WITHOUT_PRESET = sees({ X: "config", URL: "at config" });

under(versionsOf("jest"), "what a preset's setup file sets holds in its own project, and in no other", {
  files: {
    ...twoProjects({ preset: "./preset/jest-preset.js" }, {}),
    ...presetThatRuns('process.env.X = "preset";'),
    "testenv.toml": 'X = "config"\nURL = { value = "at {X}", transform = true }',
  },
  tests: { a_two: WITHOUT_PRESET, b_one: WITH_PRESET, c_one: WITH_PRESET, d_two: WITHOUT_PRESET, e_one: WITH_PRESET },
  shows: [/5 passed/],
});

under(versionsOf("jest"), "a default from a setup file before testenv's holds in its own project, and in no other", {
  files: {
    ...twoProjects(
      { setupFiles: ["./defaults.cjs", "@testenv/core/setup"] },
      { setupFiles: ["@testenv/core/setup"] },
      "",
    ),
    "defaults.cjs": 'process.env.DB ??= "dev";',
    "testenv.toml": 'DB = { value = "{DB:-none}_test", transform = true }',
  },
  tests: { a_one: sees({ DB: "dev_test" }), b_two: sees({ DB: "none_test" }), c_one: sees({ DB: "dev_test" }) },
  shows: [/3 passed/],
});

under(versionsOf("jest"), "a preset's setup file may give each file a new value, or add to the config's", {
  files: {
    ...twoProjects({ preset: "./preset/jest-preset.js" }, {}),
    ...presetThatRuns('process.env.DB = `config_${require("node:crypto").randomUUID()}`; process.env.OPTS += " more";'),
    "testenv.toml": 'DB = "config"\nOPTS = "config"',
  },
  tests: Object.fromEntries(
    ["a", "b", "c"].map((name) => [
      `${name}_one`,
      `${sees({ OPTS: "config more" })} test("t", () => record("${name}", process.env.DB));`,
    ]),
  ),
  then: (made) => assert.equal(new Set(Object.values(made.records())).size, 3),
});

under(versionsOf("jest"), "what a preset's setup file sets for one test file does not reach the next", {
  files: {
    ...twoProjects(
      { preset: "./preset/jest-preset.js", globals: { WANTED: true } },
      { preset: "./preset/jest-preset.js" },
    ),
    ...presetThatRuns('if (globalThis.WANTED) process.env.X = "preset";'),
    "testenv.toml": 'X = "config"\nURL = { value = "at {X}", transform = true }',
  },
  tests: { a_one: WITH_PRESET, b_two: WITHOUT_PRESET, c_one: WITH_PRESET, d_two: WITHOUT_PRESET },
  shows: [/4 passed/],
});

under(versionsOf("jest"), "a setup file before testenv's and the config both add to a variable, once for each file", {
  files: {
    ...twoProjects({ setupFiles: ["./adds.cjs", "@testenv/core/setup"] }, {}, ""),
    "adds.cjs": 'process.env.OPTS += " early";',
    "testenv.toml": 'OPTS = { value = "{OPTS} config", transform = true }',
  },
  env: { OPTS: "shell" },
  tests: Object.fromEntries(["a_one", "b_one", "c_one"].map((name) => [name, sees({ OPTS: "shell early config" })])),
  shows: [/3 passed/],
});

under(versionsOf("jest"), "a child process has the value that a preset's setup file has put over the config's", {
  files: {
    ...twoProjects({ preset: "./preset/jest-preset.js" }, {}),
    ...presetThatRuns('process.env.X = "preset";'),
    "testenv.toml": 'X = "config"',
  },
  tests: Object.fromEntries(
    ["a_one", "b_two"].map((
      name,
    ) => [name, `test("t", () => record("${name}", String(execFileSync("printenv", ["X"]))));`]),
  ),
  then: (made) => assert.deepEqual(made.records(), { a_one: "preset\n", b_two: "config\n" }),
});

for (const flag of ["", "--testRunner=jest-jasmine2"]) {
  under(["jest"], `a preset's setup file sees nothing of the last file's config, though that file crashed ${flag}`, {
    files: {
      ...twoProjects({}, { preset: "./preset/jest-preset.js" }),
      ...presetThatRuns('process.env.X ??= "preset";'),
      "testenv.toml": "",
      "a/testenv.toml": 'X = "config"',
    },
    tests: {
      "a/one": 'throw new Error("crash");',
      "b/two":
        'test("t", () => record("b", [process.env.X, ...Object.getOwnPropertyNames(process).filter((key) => /testenv/.test(key))]));',
    },
    command: `RUN ${flag}`,
    fails: true,
    then: (made) => assert.deepEqual(made.records(), { b: ["preset"] }),
  });
}

under(versionsOf("jest"), "the real environment keeps its values while a file uses Node's modules and globals", {
  files: { "testenv.toml": "", "a/testenv.toml": 'X = "config"' },
  tests: {
    "a/a": `test("t", () => {
  for (const name of require("node:module").builtinModules) try { require(name); jest.createMockFromModule(name); } catch {}
  for (const name of Object.getOwnPropertyNames(globalThis)) try { globalThis[name] = globalThis[name]; } catch {}
  assert.equal(String(execFileSync("printenv", ["X"])), "config\\n");
});`,
  },
});

const OWN = sees({ X: "own", URL: "at config" });

for (const teardown of ["", "delete process.env.X;", "process.env.X = this.saved;"]) {
  under(versionsOf("jest"), `a test environment's value ends with its file, after teardown() { ${teardown} }`, {
    files: {
      ...twoProjects({ testEnvironment: "./own.cjs" }, {}),
      "own.cjs": `module.exports = class extends require("jest-environment-node").TestEnvironment {
  async setup() { await super.setup(); this.saved = process.env.X; process.env.X = this.global.process.env.X = "own"; }
  async teardown() { ${teardown} await super.teardown(); }
};`,
      "testenv.toml": 'X = "config"\nURL = { value = "at {X}", transform = true }',
    },
    tests: { a_one: OWN, b_two: WITHOUT_PRESET, c_one: OWN, d_two: WITHOUT_PRESET },
    shows: [/4 passed/],
  });
}

under(versionsOf("jest"), "a second run in one process, as in watch mode, gets its own global setup's value", {
  files: {
    "testenv.toml": 'PORT = 1\nURL = { value = "at {PORT}", transform = true }',
    "global.cjs": "module.exports = () => { process.env.PORT = String(++globalThis.port); };",
    "twice.cjs": `globalThis.port = 50;
const config = require("./jest.config.cjs");
const run = () => require("jest").runCLI({ runInBand: true, config: JSON.stringify({ ...config, globalSetup: "./global.cjs" }) }, ["."]);
run().then(run);`,
  },
  tests: { a: 'test("t", () => record(process.env.PORT, process.env.URL));' },
  command: "node twice.cjs",
  then: (made) => assert.deepEqual(made.records(), { 51: "at 51", 52: "at 52" }),
});

under(versionsOf("jest"), "each file builds on what a setup file before testenv's has loaded", {
  files: {
    "testenv.toml": 'DB = { value = "{DB}_test", transform = true }',
    "defaults.cjs": 'process.env.DB ??= "dev";',
    "jest.config.cjs":
      'module.exports = { transform: {}, testRegex: "test.cjs$", setupFiles: ["./defaults.cjs", "@testenv/core/setup"] };',
  },
  tests: { a: sees({ DB: "dev_test" }), b: sees({ DB: "dev_test" }) },
  shows: [/2 passed/],
});
