// Playwright Test and AVA.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { codeBlocks } from "../support/markdown.ts";
import { assertStopped, project } from "../support/project.ts";

const documented = (file) => ({ [file]: codeBlocks(["docs/runners.md"]).find((block) => block.file === file).text });
const ava = {
  files: documented("ava.config.mjs"),
  header: 'import test from "ava"; const { before } = test;',
  command: "ava --concurrency=2",
};
const RUNNERS = {
  "Playwright Test": {
    files: documented("playwright.config.mjs"),
    header: 'import { test } from "@playwright/test"; const before = test.beforeAll;',
    command: "playwright test --workers=2",
  },
  "AVA": ava,
  "AVA, processes": { ...ava, command: "ava --concurrency=2 --no-worker-threads" },
  "AVA, newest": { ...ava, set: "newest" },
};

for (const [name, { files, header, command, set }] of Object.entries(RUNNERS)) {
  const isAva = name.startsWith("AVA");
  const run = (config, tests, more = {}) => {
    const written = Object.entries(tests).map(([stem, [top, body = ""]]) => [
      `${stem}.test.mjs`,
      `${header} import fs from "node:fs"; import assert from "node:assert/strict";\n${top}
test("${stem}", async (${isAva ? "t" : ""}) => { ${body}; ${isAva ? "t.pass();" : ""} });`,
    ]);
    const made = project({
      "package.json": "{}",
      "testenv.toml": config,
      ...files,
      ...Object.fromEntries(written),
      ...more,
    }, set);
    return made.run(command).then((result) => ({ ...result, made }));
  };

  test(`${name}: files that run at the same time have their own ids`, async () => {
    const holds = (ms) => [
      "",
      `const { DB } = process.env; assert.match(DB, /^a:x-[12]$/); fs.mkdirSync(DB);
await new Promise((done) => setTimeout(done, ${ms})); fs.rmdirSync(DB)`,
    ];
    const config = 'DB = { value = "{DB:-a}:x-{TESTENV_WORKER_ID}", transform = true }';
    const { code, output } = await run(config, { a: holds(2500), b: holds(10), c: holds(10), d: holds(10) });
    assert.deepEqual([code, /testenv:/.test(output)], [0, false], output);
  });

  test(`${name}: a guard sees what a module set, before any hook`, async () => {
    const top =
      `if (${isAva} || process.env.TEST_WORKER_INDEX) process.env.DB = "live.invalid"; before(() => fs.mkdirSync("ran"));`;
    const result = await run('DB = { hosts = "localhost" }', { a: [top] });
    assertStopped(result, "testenv.toml:1", "live.invalid");
    assert.ok(!fs.existsSync(path.join(result.made.root, "ran")));
  });

  test(`${name}: dotenv does not bring back what the config unset`, async () => {
    const file = ['import "dotenv/config";', "assert.equal(process.env.KEY, undefined)"];
    const { code, output } = await run("KEY = { unset = true }", { a: file }, { ".env": "KEY=made-up" });
    assert.deepEqual([code, /testenv:/.test(output)], [0, false], output);
  });

  test(`${name}: a test's own value does not stop the next file`, async () => {
    const file = ["", 'process.env.DB = "own.invalid"'];
    const { code, output } = await run('DB = { hosts = "localhost" }', { a: file, b: file, c: file });
    assert.equal(code, 0, output);
  });

  test(`${name}: a leak is ${isAva ? "an error" : "said to be unchecked"}`, async () => {
    const { code, output } = await run('leaks = "error"', { a: ["", 'process.env.NEW = "1"'], b: [""] });
    assert.equal(code !== 0, isAva, output);
    assert.equal(output.match(isAva ? /In "a": .*leaked NEW/ : /warning: .*leak check is off/g)?.length, 1, output);
  });

  test(`${name}: the time zone moves, or the run stops`, async () => {
    const inThreads = isAva && !command.includes("no-worker");
    const body = inThreads ? "" : "assert.equal(new Date(0).getHours(), 9)";
    const { code, output } = await run('TZ = "Asia/Tokyo"', { a: ["", body], b: ["", body] });
    assert.deepEqual([code !== 0, /time zone with TZ.*testenv --/.test(output)], [inThreads, inThreads], output);
  });

  if (!isAva) {
    test(`${name}: no hook or test of a file with another config runs, and every reporter says why`, async () => {
      const file = ['before(() => fs.mkdirSync("ran"));', 'fs.mkdirSync("ran")'];
      const result = await run('WHO = "root"', { a: [""], "b/a": file }, { "b/testenv.toml": 'WHO = "b"' });
      const texts = ["it has b/testenv.toml", "set up with testenv.toml", "testenv --"];
      assertStopped(result, ...texts);
      for (const flag of ["--quiet", "--reporter=dot", "--reporter=junit", "--reporter=json"]) {
        assertStopped(await result.made.run(`${command} b/ ${flag}`), ...texts);
      }
      assert.ok(!fs.existsSync(path.join(result.made.root, "ran")));
      await result.made.ok(`${command} --grep-invert b/a`);
    });
    continue;
  }
  test(`${name}: each file gets its nearest config`, async () => {
    const is = (value) => ["", `assert.equal(process.env.WHO, "${value}")`];
    const { code, output } = await run('WHO = "root"', { a: is("root"), "b/a": is("b") }, {
      "b/testenv.toml": 'WHO = "b"',
    });
    assert.equal(code, 0, output);
  });
}
