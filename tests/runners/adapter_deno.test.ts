import assert from "node:assert/strict";
import { test } from "node:test";
import { CHECKED, failures, LEAKY, TESTS } from "../support/leaks.ts";
import { RUNNERS, suite, under } from "../support/runners.ts";

test("a Deno file that crashes while it loads does not make the next look parallel", async () => {
  const made = suite("deno", { "testenv.toml": 'leaks = "error"\nKEPT = "yes"' }, {
    a: 'throw new Error("crash");',
    b: TESTS,
  });
  const { output } = await made.run(made.serial);
  assert.deepEqual(failures(output), ["sloppy"], output);
});

const PRELOAD = "--no-check --preload npm:@testenv/core/setup";
const NODE_TEST_UNDER_DENO = {
  "an import": { header: `import "@testenv/core/setup"; ${RUNNERS["node:test"].header}` },
  "a preload": { header: RUNNERS["node:test"].header, command: `deno test -A ${PRELOAD}` },
  "an import, with a preload that is not the setup": {
    header: `import "@testenv/core/setup"; ${RUNNERS["node:test"].header}`,
    command: "deno test -A --no-check --preload npm:@testenv/core",
  },
  "a preload with few permissions": {
    header: RUNNERS["node:test"].header,
    command: `deno test --allow-env --allow-read --allow-write --allow-run ${PRELOAD}`,
  },
};

for (const [how, wiring] of Object.entries(NODE_TEST_UNDER_DENO)) {
  for (const [where, body] of [["at the top", TESTS], ["in a describe", `describe("group", () => {${TESTS}});`]]) {
    test(`node:test under Deno is checked test by test, ${where}, after ${how}`, async () => {
      const made = suite("deno", { "testenv.toml": 'leaks = "error"\nKEPT = "yes"' }, { a: body }, wiring);
      const { output } = await made.run(made.serial);
      assert.deepEqual(made.records().next, [null, "yes", "1", "1"], output);
      assert.deepEqual(output.match(/In ".*leaked [^.]*/g), [
        'In "sloppy": testenv: this test or its beforeEach leaked ADDED (added), KEPT (removed)',
      ]);
      assert.match(output, /1 failed/);
    });
  }

  test(`what a root beforeEach of node:test sets under Deno is put back, after ${how}`, async () => {
    const made = suite("deno", { "testenv.toml": 'leaks = "restore"' }, {
      a: `beforeEach(() => { process.env.COUNT = (process.env.COUNT ?? "") + "x"; });
describe("group", () => { for (const name of ["t", "u"]) test(name, () => record(name, process.env.COUNT)); });`,
    }, wiring);
    await made.ok(made.serial);
    assert.deepEqual(made.records(), { t: "x", u: "x" });
  });
}

under(["deno"], "a hook may hide the global Deno", {
  files: CHECKED,
  tests: {
    a: `const real = Deno, show = (value) => Object.defineProperty(globalThis, "Deno", { value, configurable: true });
beforeEach(() => { show(undefined); });
afterEach(() => { show(real); });
test("t", () => {});`,
  },
});

under(["deno"], "an afterEach that throws does not turn the check off", {
  files: CHECKED,
  tests: {
    a: `let isFirst = true;
afterEach(() => { if (isFirst) { isFirst = false; throw new Error("clean-up failed"); } });
test("t", () => {}); ${LEAKY.a.replace('"t"', '"u"')}`,
  },
  fails: true,
  shows: [/leaked NEW/],
});

under(["deno"], "a rejection that a module handles does not end its file", {
  files: { "testenv.toml": 'DATA = { temp_dir = true }\nA = "config"' },
  tests: {
    a: `let calls = 0;
addEventListener("unhandledrejection", (event) => { calls++; event.preventDefault(); });
process.env.A = "module";
Promise.reject(new Error("handled"));
await sleep(10);
test("t", () => assert.deepEqual([calls, process.env.A, Deno.statSync(process.env.DATA).isDirectory], [1, "module", true]));`,
  },
});
