// How a user wires up each real runner, and test files that all of them can run.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { project } from "./project.ts";

const imports = (from) =>
  `import { test, describe, beforeEach, afterEach, ${
    from.endsWith(":test") && from[0] === "n" ? "before as " : ""
  }beforeAll } from "${from}";`;
const nodeTest = {
  header: imports("node:test"),
  command: "node --require @testenv/core/setup --test --test-reporter=tap",
  serial: "--test-concurrency=1",
  parallel: "--test-concurrency=2",
  hasIds: true,
};
const vitest = (pool, extra = "") => ({
  header: imports("vitest"),
  files: {
    "vitest.config.mjs": `import testenv from "@testenv/core/vitest";
export default { plugins: [testenv()], test: { pool: "${pool}", ${extra} } };`,
  },
  command: "vitest run --reporter=tap-flat --reporter=default",
  serial: "--maxWorkers=1",
  parallel: "--maxWorkers=2",
  hasIds: true,
});
const jest = {
  header: "",
  files: {
    "jest.config.cjs":
      'module.exports = require("@testenv/core/jest").withTestenv({ transform: {}, testRegex: "test.[cm]js$" });',
  },
  command: "jest --verbose --no-cache",
  serial: "--runInBand",
  parallel: "--maxWorkers=2",
  hasIds: true,
  commonJs: true,
};
const mocha = {
  header: "const test = it, beforeAll = before;",
  command: "mocha --require @testenv/core/setup --reporter=tap --ignore 'node_modules/**' '**/*.test.mjs'",
  parallel: "--parallel --jobs=2",
  hasIds: true,
};
const bun = {
  header: imports("bun:test"),
  command: "bun test --preload @testenv/core/preload",
  parallel: "--parallel=2",
  hasIds: true,
};

const deno = {
  header: 'import "@testenv/core/setup"; const test = Deno.test, { beforeEach, afterEach, beforeAll } = Deno.test;',
  command: "env DENO_JOBS=2 deno test -A --no-check",
  parallel: "--parallel",
  hasIds: true,
};

export const RUNNERS = {
  "bun": bun,
  "bun --isolate": { ...bun, serial: "--isolate" },
  "deno": deno,
  "node:test": nodeTest,
  "node:test, newest": { ...nodeTest, set: "newest" },
  "node:test --import": { ...nodeTest, command: nodeTest.command.replace("--require", "--import") },
  "vitest threads": vitest("threads"),
  "vitest forks": vitest("forks"),
  "vitest forks, no isolation": vitest("forks", "isolate: false"),
  "vitest threads, newest": { ...vitest("threads"), set: "newest" },
  "vitest forks, newest": { ...vitest("forks"), set: "newest" },
  "jest": jest,
  "jest, newest": { ...jest, set: "newest" },
  "jest, ES modules": {
    ...jest,
    files: {
      "jest.config.mjs": `import { withTestenv } from "@testenv/core/jest";
export default withTestenv({ transform: {}, testRegex: "test.[cm]js$" });`,
    },
    command: "env NODE_OPTIONS=--experimental-vm-modules jest --verbose --no-cache",
    commonJs: false,
  },
  "mocha": mocha,
  "mocha, newest": { ...mocha, set: "newest" },
  "bun, oldest": { ...bun, set: "oldest", parallel: "", hasIds: false },
  "deno, oldest": { ...deno, set: "oldest" },
  "node:test, oldest": { ...nodeTest, set: "oldest" },
  "vitest forks, oldest": {
    ...vitest("forks"),
    set: "oldest",
    serial: "--no-file-parallelism",
    parallel: "--minWorkers=2 --maxWorkers=2",
  },
  "jest, oldest": { ...jest, set: "oldest" },
  "mocha, oldest": { ...mocha, set: "oldest" },
};

/** Each of the six runners once; and those again in their oldest and newest versions. */
export const SIX = ["bun", "deno", "node:test", "vitest forks", "jest", "mocha"];
export const versionsOf = (...names) =>
  names.flatMap((name) => [name, `${name}, oldest`, `${name}, newest`]).filter((name) => name in RUNNERS);

export const WITHOUT_LEAK_CHECK = ["bun, oldest", "deno, oldest", "vitest forks, oldest"];
export const leakCheckedVersionsOf = (...names) =>
  versionsOf(...names).filter((name) => !WITHOUT_LEAK_CHECK.includes(name));

/** It is one line, since some tests name the lines of a test file. The runner's time limit ends the wait. */
const meeting = (root) =>
  `const meet = async (place = "met") => { const root = ${JSON.stringify(root + path.sep)}; ` +
  'writeFileSync(root + Math.random() + "." + place, ""); ' +
  'while (namesIn(root).filter((name) => name.endsWith("." + place)).length < 2) await sleep(5); };';

/**
 * A project for a runner. `tests` maps a name to a test file's body, which can use the runner's hooks, `withEnv`,
 * `stubEnv`, `assert`, `require`, `execFileSync`, `sleep`, `record(name, value)`, and `meet()`, which waits until a
 * second file or test has called it too.
 */
export function suite(runnerName, files, tests, overrides = {}) {
  const runner = { serial: "", ...RUNNERS[runnerName], ...overrides };
  const made = project({ "package.json": "{}", ...runner.files, ...files }, runner.set);
  const take = (names, from) =>
    runner.commonJs ? `const { ${names} } = require("${from}");` : `import { ${names} } from "${from}";`;
  for (const [name, body] of Object.entries(tests)) {
    made.write(
      `${name}.test.${runner.commonJs ? "cjs" : "mjs"}`,
      `${runner.header}
${take("writeFileSync, readdirSync as namesIn".replace(" as", runner.commonJs ? ":" : " as"), "node:fs")} ${
        take("execFileSync", "node:child_process")
      } ${take("withEnv, stubEnv, isolateEnv", "@testenv/core")}
const record = (name, value) => writeFileSync(${
        JSON.stringify(made.root + path.sep)
      } + name + ".record", JSON.stringify(value ?? null));
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms)); ${meeting(made.root)}
${runner.commonJs ? "" : 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);'}
${take("strict as assert".replace(" as", runner.commonJs ? ":" : " as"), "node:assert")}
${body}`,
    );
  }
  return { ...made, serial: `${runner.command} ${runner.serial}`, parallel: `${runner.command} ${runner.parallel}` };
}

/** What `suite` takes as its overrides to run the same tests with no setup at all. */
export function unwired(runnerName) {
  const { header, command, files = {} } = RUNNERS[runnerName];
  const strip = (text) =>
    text.replace(/--(require|import|preload) @testenv\S+|import [^;]*"@testenv[^;]*;|testenv\(\)/g, "")
      .replace(/(require\("@testenv[^)]*\)\.)?withTestenv/, "");
  const stripped = Object.entries(files).map(([name, text]) => [name, strip(text)]);
  return { header: strip(header), command: strip(command), files: Object.fromEntries(stripped) };
}

/** A test file that records the environment as it was while the file loaded. */
export const probe = (name, more = "") =>
  `const seen = { ...process.env }; test("probe", async () => { record("${name}", seen); ${more} });`;

export const probes = (names, more) =>
  Object.fromEntries(names.map((name) => [name, probe(name.replaceAll("/", "-"), more)]));

/** A test that passes when the variables have these values. `null` is unset. */
export const sees = (values) =>
  `test("sees", () => assert.equal(JSON.stringify(${
    JSON.stringify(Object.keys(values))
  }.map((name) => process.env[name])), ${JSON.stringify(JSON.stringify(Object.values(values)))}));`;

/**
 * A test for each of `runners`. In `command`, RUN stands for the runner's own line and PARALLEL for that with two
 * workers. `warns` has a pattern for each warning that must be printed, once; there must be no other.
 */
export function under(
  runners,
  title,
  { files, tests, command = "RUN", env, fails = false, warns = [], shows = [], hides = [], then },
) {
  for (const name of runners) {
    test(`${title} [${name}]`, async () => {
      const made = suite(name, files, tests);
      const { code, output } = await made.run(
        command.replaceAll("RUN", made.serial).replaceAll("PARALLEL", made.parallel),
        { env },
      );
      assert.equal(code !== 0, fails, output);
      const warnings = output.match(/testenv: warning: .*/g) ?? [];
      assert.equal(warnings.length, warns.length, output);
      for (const pattern of warns) {
        assert.ok(warnings.some((each) => pattern.test(each)), `${pattern} is not in:\n${output}`);
      }
      for (const pattern of shows) assert.match(output, pattern);
      for (const pattern of hides) assert.doesNotMatch(output, pattern);
      await then?.(made, output);
    });
  }
}

export const vitestConfig = (test, plugins = "testenv()") => ({
  "vitest.config.mjs": `import testenv from "@testenv/core/vitest";
export default { plugins: [${plugins}], test: ${JSON.stringify(test)} };`,
});
