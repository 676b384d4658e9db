// What every adapter must report. tests/lifecycle has the rules, and each runner's own file what is particular to it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { CHECKED, failures, TESTS, withX } from "../support/leaks.ts";
import { leakCheckedVersionsOf, RUNNERS, SIX, suite, under, WITHOUT_LEAK_CHECK } from "../support/runners.ts";

for (const name of Object.keys(RUNNERS).filter((each) => !WITHOUT_LEAK_CHECK.includes(each))) {
  test(`only the test that leaks fails, and the next starts clean [${name}]`, async () => {
    const made = suite(name, { "testenv.toml": 'leaks = "error"\nKEPT = "yes"' }, { a: TESTS });
    const { code, output } = await made.run(made.serial);
    assert.deepEqual(made.records(), { scoped: ["1", null, "1\n"], next: [null, "yes", "1", "1"] }, output);
    assert.deepEqual([code !== 0, failures(output)], [true, ["sloppy"]], output);
    assert.match(output, /leaked ADDED \(added\), KEPT \(removed\)\./);
    assert.doesNotMatch(output, /never-shown|testenv: warning/m);
  });
}

under(WITHOUT_LEAK_CHECK, "a warning says that the leak check is off, and the values hold", {
  files: { "testenv.toml": 'leaks = { tests = "error", files = "error" }\nA = 1' },
  tests: { a: 'test("t", () => { process.env.NEW = "1"; });', b: 'test("t", () => assert.equal(process.env.A, "1"));' },
  warns: [/The leak check is off, because it needs (Bun 1.3|Deno 2.5|Vitest 3) or later/],
});

for (const name of SIX) {
  const named = ["bun", "deno"].includes(name) ? "A test" : 'The test "sloppy"';
  under([name], "warn names the test as well as the runner lets it, and changes nothing", {
    files: { "testenv.toml": 'leaks = "warn"\nKEPT = "yes"' },
    tests: { a: TESTS },
    warns: [new RegExp(`${named} in a\\.test\\..js .*leaked ADDED \\(added\\), KEPT \\(removed\\)`)],
    then: (made) => assert.deepEqual(made.records().next, ["never-shown", null, "1", "1"]),
  });
}

/** Each test puts right what it can, so that the cases can share a file. */
const HARD_CASES = `const original = process.env, saved = process.env.OLD;
const group = globalThis.Deno ? (_name, declare) => declare() : describe;
group("takes process.env away", () => {
  afterEach(() => { process.env ??= original; });
  test("t", () => { if (!globalThis.Deno && !globalThis.__vitest_worker__) process.env = undefined; });
});
group("hooks", () => {
  beforeAll(() => { process.env.A = "1"; process.env.OLD = "2"; });
  afterEach(() => { if (process.env.SEEN) record("seen"); delete process.env.SEEN; delete process.env.A; process.env.OLD = saved; });
  test("an afterEach sees what the test left", () => { process.env.SEEN = "1"; });
  test("what it took back stays so", () => assert.equal(process.env.A, undefined));
});
group("no module can load", () => {
  const Module = require("node:module"), resolve = Module._resolveFilename;
  test("t", () => { Module._resolveFilename = () => { throw new Error("stubbed"); }; process.env.NEW = "1"; });
  test("u", () => { Module._resolveFilename = resolve; assert.equal(process.env.NEW, undefined); });
});
group("a copy", () => {
  test("replaces", () => { process.env = { ...process.env, NEW: "1" }; });
  test("next", () => assert.deepEqual([process.env.NEW, withEnv({ IN: "1" }, () => process.env.IN)], [undefined, "1"]));
});`;

const READ_ONLY = `beforeAll(() => { process.env = { ...process.env }; });
test("t", () => { Object.defineProperty(process.env, "OLD", { value: "own", writable: false }); });
test("u", () => assert.equal(process.env.OLD, "1"));`;

under(leakCheckedVersionsOf(...SIX), "restore copes with hooks, stubs and copies", {
  files: { "testenv.toml": 'leaks = "restore"\nOLD = "1"' },
  tests: { a: HARD_CASES },
  then: (made) => assert.deepEqual(made.records(), { seen: null }),
});

const putsBackWhatTheBodyLeft = (afterEach) =>
  `beforeAll(() => { process.env.X = "for all"; }); ${afterEach}
test("t", () => { process.env.X = "real"; });`;

under(SIX, "a clean-up that writes the value which the body left spares the test", {
  files: withX("error"),
  tests: { a: putsBackWhatTheBodyLeft('afterEach(() => { process.env.X = "real"; });') },
});

under(["node:test", "jest", "mocha"], "with no clean-up, that test is blamed", {
  files: withX("error"),
  tests: { a: putsBackWhatTheBodyLeft("") },
  fails: true,
  shows: [/leaked X \(changed\)/],
});

under(["bun", "node:test", "jest"], "the packed code puts back a variable that is read-only", {
  files: { "testenv.toml": 'leaks = "restore"\nOLD = "1"' },
  tests: { a: READ_ONLY },
});

under(
  // Bun and Deno do not show whether a test has an afterEach, which might have done the same.
  leakCheckedVersionsOf("node:test", "vitest forks", "jest", "mocha"),
  "the body's start is shown, and whether there is a clean-up",
  {
    files: CHECKED,
    tests: {
      a: `beforeAll(() => { process.env.A = "1"; });
beforeEach(() => { process.env.BY_HOOK = "1"; });
test("removes", () => { delete process.env.A; });
test("replaces", () => { process.env = { ...process.env, NEW: "1" }; });`,
    },
    fails: true,
    shows: [/this test leaked A \(removed\)\./, /left process.env replaced, and so leaked .*NEW \(added\)\./],
  },
);

const together = (runner, scope) =>
  `const holds = (A) => () => ${scope}({ A }, async () => { await meet("in"); if (A === "2") await sleep(20); });
const one = holds("1"), two = holds("2");
${
    runner.startsWith("node")
      ? 'describe("group", { concurrency: true }, () => { test("one", one); test("two", two); });'
      : 'test.concurrent("one", one); test.concurrent("two", two);'
  }`;
for (const runner of leakCheckedVersionsOf("bun", "node:test", "vitest forks", "jest")) {
  under([runner], "tests that change the environment at the same time get a warning, and no blame", {
    files: CHECKED,
    tests: { a: together(runner, '(({ A }, body) => withEnv({ ["OF_" + A]: A }, body))') },
    warns: [/ran at the same time.*isolateEnv/],
  });
  under([runner], "tests that run at the same time and change nothing get no warning", {
    files: CHECKED,
    tests: { a: together(runner, "isolateEnv"), b: together(runner, "((_, body) => body())").replace('"in"', '"b"') },
  });
}

under(leakCheckedVersionsOf("bun"), "isolateEnv does not hide the config's time zone from the check", {
  files: { "testenv.toml": 'leaks = "error"\nTZ = "UTC"' },
  tests: { a: 'test("t", () => { require("@testenv/core").isolateEnv({ A: "1" }, () => {}); });' },
});

under(leakCheckedVersionsOf("bun"), "restore puts back the time zone, and a later test can still change it", {
  files: { "testenv.toml": 'leaks = "restore"' },
  tests: {
    a: `const hour = () => new Date(0).getHours(), atStart = hour();
test("t", () => { process.env.TZ = "Asia/Tokyo"; assert.equal(hour(), 9); });
test("u", () => assert.deepEqual([process.env.TZ, hour()], [undefined, atStart]));
test("v", () => { process.env.TZ = "Asia/Dhaka"; assert.equal(hour(), 6); });`,
  },
});
