import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { RUNNERS, SIX, suite, under, unwired, versionsOf, vitestConfig } from "../support/runners.ts";

const TESTS = `
process.env.BY_MODULE = "1";
beforeAll(() => { process.env.BY_BEFORE_ALL = "1"; });
beforeEach(() => { process.env.BY_BEFORE_EACH = "1"; });
afterEach(() => { delete process.env.BY_BEFORE_EACH; delete process.env.CLEANED; });
test("tidy", async () => {
  process.env.CLEANED = "1";
  await withEnv({ SCOPED: "1", KEPT: undefined }, async () => {
    await sleep(5);
    record("scoped", [process.env.SCOPED, process.env.KEPT, execFileSync("sh", ["-c", "echo $SCOPED"], { encoding: "utf8", env: globalThis.Bun && process.env })]);
  });
  stubEnv({ SCOPED: "2" }).restore();
});
test("sloppy", () => { process.env.ADDED = ["never", "shown"].join("-"); delete process.env.KEPT; });
test("next", () => record("next", [process.env.ADDED, process.env.KEPT, process.env.BY_MODULE, process.env.BY_BEFORE_ALL]));
`;
const FAILED = /^\s*(?:not ok \d+ .*?|\(fail\) |✕ )(tidy|sloppy|next)\b|\b(tidy|sloppy|next) \.\.\. FAILED/gm;
const failures = (output) => [...new Set(Array.from(output.matchAll(FAILED), (match) => match[1] ?? match[2]))];

const CONCURRENT = {
  bun: "test.concurrent('one', one); test.concurrent('two', two);",
  node: "describe('group', { concurrency: true }, () => { test('one', one); test('two', two); });",
};
CONCURRENT.vitest = CONCURRENT.jest = CONCURRENT.bun;

// Deno 2.4 has no hooks.
for (const name of Object.keys(RUNNERS).filter((each) => each !== "deno, oldest")) {
  describe(name, () => {
    for (const [leaks, mode] of [["error", "serial"], ["error", "parallel"], ["restore", "serial"]]) {
      test(`leaks = "${leaks}", ${mode}`, async () => {
        const made = suite(name, { "testenv.toml": `leaks = "${leaks}"\nKEPT = "yes"` }, { a: TESTS });
        const { code, output } = await made.run(made[mode]);
        assert.deepEqual(made.records(), { scoped: ["1", null, "1\n"], next: [null, "yes", "1", "1"] }, output);
        assert.equal(code === 0, leaks === "restore", output);
        // The first Bun 1.2 has reported a test before its afterEach runs, so the error comes after it.
        if (name === "bun, oldest" && leaks === "error") assert.match(output, /sloppy.*\s+# Unhandled error/);
        else assert.deepEqual(failures(output), leaks === "error" ? ["sloppy"] : [], output);
        assert.equal(output.includes("leaked ADDED (added), KEPT (removed)."), leaks === "error", output);
        assert.doesNotMatch(output, /never-shown|testenv: warning/m);
        if (name.startsWith("mocha") && leaks === "error") assert.match(output, /# pass 2\n# fail 1/);
      });
    }

    const concurrent = CONCURRENT[/^\w+/.exec(name)[0]];
    if (!concurrent || name === "bun, oldest") return;
    test("it stands down for tests that run at the same time", async () => {
      const made = suite(name, { "testenv.toml": 'leaks = "error"' }, {
        a: `const one = () => withEnv({ ONE: "1" }, () => sleep(200)), two = async () => { await sleep(50); await withEnv({ TWO: "1" }, () => sleep(300)); };
${concurrent}`,
      });
      assert.match((await made.ok(made.serial)).output, /stands down/);
    });
  });
}

test("under deno test --parallel it warns and blames no test", async () => {
  const file = (name, wait) =>
    `test("t", async () => { await sleep(${wait}); await withEnv({ ${name}: "1" }, () => sleep(1500)); });`;
  const made = suite("deno", { "testenv.toml": 'leaks = "error"' }, {
    a: file("A", 0),
    b: file("B", 700),
    c: file("C", 0),
  });
  assert.match((await made.ok(made.parallel, { env: { DENO_JOBS: "2" } })).output, /stands down/);
});

test("a Deno file that crashes while it loads does not make the next look parallel", async () => {
  const made = suite("deno", { "testenv.toml": 'leaks = "error"\nKEPT = "yes"' }, {
    a: 'throw new Error("crash");',
    b: TESTS,
  });
  const { output } = await made.run(made.serial);
  assert.deepEqual(failures(output), ["sloppy"], output);
});

for (const name of ["node:test", "node:test, newest"]) {
  test(`${name}: subtests, skips and t.after are no leaks and no overlap`, async () => {
    const made = suite(name, { "testenv.toml": 'leaks = "error"' }, {
      a: `
test("skips", (t) => t.skip());
test("tidy", async (t) => {
  process.env.OUTER = "1";
  t.after(() => { delete process.env.OUTER; });
  await t.test("inner", () => {});
});
test("sloppy", () => { process.env.ADDED = "1"; });`,
    });
    const { output } = await made.run(made.serial);
    assert.deepEqual(failures(output), ["sloppy"], output);
    assert.doesNotMatch(output, /stands down/);
  });
}

test("Vitest's fixtures and unstubEnvs are no leaks", async () => {
  const made = suite("vitest forks", { "testenv.toml": 'leaks = "error"' }, {
    a: `import { vi } from "vitest";
const withFixture = test.extend({ mode: async ({}, use) => { process.env.MODE_2 = "1"; await use(1); delete process.env.MODE_2; } });
withFixture("fixture", ({ mode }) => record("fixture", mode));
test("stubs", () => { vi.stubEnv("STUBBED", "1"); });`,
  });
  made.write("vitest.config.mjs", made.read("vitest.config.mjs").replace("test: {", "test: { unstubEnvs: true,"));
  await made.ok(made.serial);
  assert.deepEqual(made.records(), { fixture: 1 });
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
    test(`node:test under Deno is guarded test by test, ${where}, after ${how}`, async () => {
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

for (const name of ["vitest threads", "vitest forks, newest"]) {
  test(`${name}: an automatic fixture that cleans up is no leak`, async () => {
    const made = suite(name, { "testenv.toml": 'leaks = "error"' }, {
      a: `test.extend({ auto: [({}, use) => withEnv({ FIXED: "1" }, () => use(1)), { auto: true }] })("a", () => {});
test("next", () => record("next", process.env.FIXED));`,
    });
    await made.ok(made.serial);
    assert.deepEqual(made.records(), { next: null });
  });
}

test("under Jest, a stub that is never restored ends with its file", async () => {
  const file = (name) =>
    `record("${name}", process.env.STUBBED); beforeAll(() => void stubEnv({ STUBBED: "1" })); test("t", () => {});`;
  const made = suite("jest", { "testenv.toml": "" }, { a: file("a"), b: file("b") });
  await made.ok(made.serial);
  assert.deepEqual(made.records(), { a: null, b: null });
});

const GUARDED = { "testenv.toml": 'leaks = "error"\nOLD = "1"\nGONE = "1"\n"FRAME_*" = { may_leak = true }' };
const WITH_HOOKS = versionsOf(...SIX).filter((name) => name !== "deno, oldest");

under(["deno, oldest"], "a version without hooks gets a warning", {
  files: GUARDED,
  tests: { a: 'test("t", () => {});', b: 'test("t", () => {});' },
  warns: [/version of Deno lacks.*leak guard/],
});

under(SIX, "a leak says how, and may_leak is left alone", {
  files: GUARDED,
  tests: {
    a: `test("t", () => {
Object.assign(process.env, { NEW: "1", OLD: "2", FRAME_X: "1" }); delete process.env.GONE; });
test("next", () => record("next", [process.env.NEW, process.env.FRAME_X]));`,
  },
  fails: true,
  shows: [/leaked GONE \(removed\), NEW \(added\), OLD \(changed\)\./],
  then: (made) => assert.deepEqual(made.records(), { next: [null, "1"] }),
});

under(WITH_HOOKS, "an afterEach that takes back what a beforeAll set is no leak, and is not undone", {
  files: GUARDED,
  tests: {
    a: `let backup;
beforeAll(() => { backup = { ...process.env }; process.env.A = "1"; process.env.B = "1"; process.env.OLD = "2"; });
afterEach(() => { delete process.env.A; delete process.env.B; process.env.OLD = backup.OLD; });
test("first", () => { delete process.env.B; });
test("second", () => assert.equal(process.env.A, undefined));`,
  },
});

under(
  // The others do not show whether a test has an afterEach, which might have done the same.
  WITH_HOOKS.filter((name) => !/deno|bun|vitest forks, oldest/.test(name)),
  "a test that itself removes what a beforeAll set is a leak",
  {
    files: GUARDED,
    tests: {
      a: 'beforeAll(() => { process.env.A = "1"; }); test("t", () => { delete process.env.A; });',
    },
    fails: true,
    shows: [/leaked A \(removed\)/],
  },
);

const REPLACES = {
  files: GUARDED,
  tests: {
    a: `test("t", () => { process.env = { ...process.env, NEW: "1" }; });
test("next", () => record("next", [process.env.NEW, withEnv({ IN: "1" }, () => process.env.IN)]));`,
  },
  then: (made) => assert.deepEqual(made.records(), { next: [null, "1"] }),
};
const SHOW_THE_BODY = SIX.filter((name) => name !== "bun");

under(SHOW_THE_BODY, "a test that leaves process.env replaced is told so", {
  ...REPLACES,
  fails: true,
  shows: [/left process.env replaced, and so leaked NEW \(added\)\./],
});

under(["bun"], "a replaced process.env may be a beforeEach's copy, so it is put back with no blame", REPLACES);

under(WITH_HOOKS, "a copy for each test, and the original back at the end, is no leak", {
  files: GUARDED,
  tests: {
    a: `const original = process.env;
beforeEach(() => { process.env = { ...original }; });
test("writes", () => { process.env.NEW = "1"; delete process.env.GONE; });
test("next", () => record("next", [process.env.NEW, process.env.GONE]));`,
  },
  then: (made) => assert.deepEqual(made.records(), { next: [null, "1"] }),
});

under(WITH_HOOKS, "an afterEach sees what the test left", {
  files: { "testenv.toml": 'leaks = "restore"' },
  tests: {
    a: 'afterEach(() => record("seen", process.env.NEW)); test("t", () => { process.env.NEW = "1"; });',
  },
  then: (made) => assert.deepEqual(made.records(), { seen: "1" }),
});

under(["vitest forks, newest"], "an aroundEach that cleans up is no leak", {
  files: GUARDED,
  tests: {
    a: `import { aroundEach } from "vitest";
aroundEach(async (runTest) => { await runTest(); delete process.env.NEW; });
test("t", () => { process.env.NEW = "1"; });`,
  },
});

for (const [flag, fails] of [["--restoreMocks", false], ["", true]]) {
  under(versionsOf("jest"), `a mock of process.env is a leak only if Jest does not restore it ${flag}`, {
    files: GUARDED,
    tests: { a: 'test("t", () => { jest.replaceProperty(process, "env", { A: "1" }); });' },
    command: `RUN ${flag}`,
    fails,
  });
}

/** After `mocking`, one test shows that the mock is gone, and another that the guard is still on. */
const afterMock = (mocking) => ({
  tests: {
    a: `${mocking}
test("next", () => record("next", process.env.MOCKED ?? "gone"));
test("leaks", () => { process.env.NEW = "1"; });`,
  },
  fails: true,
  shows: [/leaked NEW \(added\)\./],
  hides: [/MOCKED|replaced/],
  then: (made) => assert.deepEqual(made.records(), { mocked: "1", next: "gone" }),
});

under(["node:test, newest"], "the runner's own mock is no leak", {
  files: GUARDED,
  ...afterMock(`test("mocks", (t) => {
  const original = process.env;
  t.mock.property(process, "env", { ...original, MOCKED: "1" });
  record("mocked", process.env.MOCKED);
});`),
});

under(versionsOf("vitest forks"), "the runner's own mock is no leak", {
  files: { ...GUARDED, ...vitestConfig({ restoreMocks: true }) },
  ...afterMock(`import { vi } from "vitest";
test("mocks", () => {
  const original = process.env;
  vi.spyOn(process, "env", "get").mockReturnValue({ ...original, MOCKED: "1" });
  record("mocked", process.env.MOCKED);
});`),
});

under(versionsOf("vitest forks"), "a test that skips itself does not switch the guard off", {
  files: GUARDED,
  tests: { a: 'test("skips", (context) => context.skip());\ntest("t", () => { process.env.NEW = "1"; });' },
  fails: true,
  shows: [/leaked NEW/],
});

under(["vitest forks", "vitest forks, newest"], "a fixture for the file or the worker is no leak, and hides none", {
  files: GUARDED,
  tests: {
    a: `const sets = (name) => async ({}, use) => { await sleep(1); process.env[name] = "1"; await use(1); delete process.env[name]; };
const own = test.extend({ file: [sets("BY_FILE"), { scope: "file" }] }).extend({ worker: [sets("BY_WORKER"), { scope: "worker" }] })
  .extend("built", { scope: "file" }, ({ file }) => process.env.BUILT = "" + file);
own("first", ({ worker, built }) => { process.env.NEW = "1"; });
own("next", ({ file }) => record("next", [process.env.BY_FILE, process.env.BY_WORKER, process.env.BUILT]));`,
  },
  fails: true,
  shows: [/leaked NEW \(added\)\./],
  then: (made) => assert.deepEqual(made.records(), { next: ["1", "1", "1"] }),
});

under(versionsOf("jest"), "with setupFiles alone and no globals, a leak is still seen", {
  files: {
    ...GUARDED,
    "jest.config.cjs":
      'module.exports = { setupFiles: ["@testenv/core/setup"], testRegex: "test.cjs$", injectGlobals: false };',
  },
  tests: { a: 'require("@jest/globals").test("t", () => { process.env.NEW = "1"; });' },
  fails: true,
  shows: [/leaked NEW/],
});

under(["jest"], "a test runner that is not jest-circus gets a warning", {
  files: GUARDED,
  tests: { a: 'test("t", () => {});' },
  command: "RUN --testRunner=jest-jasmine2",
  warns: [/version of Jest.*leak guard/],
});

const LEAKY = { a: 'test("t", () => { process.env.NEW = "1"; });' };
const RUN_SCRIPT = (options) =>
  `import { run } from "node:test"; import { spec } from "node:test/reporters";
run({ files: ["a.test.mjs"], ${options} }).on("test:fail", () => process.exitCode = 1).compose(spec).pipe(process.stdout);`;
for (
  const [how, files, command] of [
    ["isolation in NODE_OPTIONS", {}, "NODE_OPTIONS=--test-isolation=none RUN"],
    [
      "isolation in a config file",
      { "node.config.json": '{ "nodeOptions": { "test-isolation": "none" } }' },
      "RUN --experimental-config-file=node.config.json",
    ],
    ["run()", { "run-test.mjs": RUN_SCRIPT("") }, "node --import @testenv/core/setup run-test.mjs"],
    [
      "run() with no isolation",
      { "start.mjs": RUN_SCRIPT('isolation: "none"') },
      "node --import @testenv/core/setup start.mjs",
    ],
    ["a file that is run by itself", {}, "cp a.test.mjs plain.mjs; node --import @testenv/core/setup plain.mjs"],
  ]
) {
  under(["node:test, newest"], `the guard holds with ${how}`, {
    files: { ...GUARDED, ...files },
    tests: LEAKY,
    command,
    fails: true,
    shows: [/leaked NEW/],
  });
}

const nodeHooks = (text) => ({
  ...GUARDED,
  "hooks.mjs": `import { before, beforeEach, afterEach } from "node:test"; ${text}`,
});
const AFTER_OWN_PRELOAD = "node --import ./hooks.mjs --import @testenv/core/setup --test";

under(versionsOf("node:test"), "a hook in an earlier preload does not hide the first test's leak", {
  files: nodeHooks("before(() => {});"),
  tests: LEAKY,
  command: AFTER_OWN_PRELOAD,
  fails: true,
  shows: [/leaked NEW/],
});

under(versionsOf("node:test"), "what an earlier preload sets and removes around each test is no leak", {
  files: nodeHooks('beforeEach(() => { process.env.X = "1"; }); afterEach(() => { delete process.env.X; });'),
  tests: { a: 'test("t", () => {}); test("u", () => {});' },
  command: AFTER_OWN_PRELOAD,
});

under(versionsOf("node:test"), "what a file sets after a top-level await is no running test's leak, and stays", {
  files: GUARDED,
  tests: {
    a: `let begin, end;
const begun = new Promise((resolve) => begin = resolve);
test("t", () => new Promise((resolve) => { end = resolve; begin(); }));
await begun;
process.env.PORT = "1234";
test("u", () => assert.equal(process.env.PORT, "1234"));
end();`,
  },
});

const WAITING_TEST = `let begin, end;
const begun = new Promise((resolve) => begin = resolve);
const waits = () => new Promise((resolve) => { end = resolve; begin(); });`;

for (
  const [what, setting] of Object.entries({
    "sets in a function that it waits for": 'await (async () => { await sleep(5); process.env.PORT = "1234"; })();',
    "sets in a timer that it waits for":
      'await new Promise((resolve) => setTimeout(() => resolve(process.env.PORT = "1234"), 5));',
    "replaces process.env with": 'process.env = { ...process.env, PORT: "1234" };',
  })
) {
  under(versionsOf("node:test"), `what a file ${what} stays, though it declares no test while one runs`, {
    files: GUARDED,
    tests: {
      a: `${WAITING_TEST}
test("t", waits); test("u", () => assert.equal(process.env.PORT, "1234"));
await begun;
${setting}
end();`,
    },
  });
}

under(versionsOf("node:test"), "a test that runs while its file loads is still blamed for its own leak", {
  files: GUARDED,
  tests: {
    a: `${WAITING_TEST}
test("t", async () => { await waits(); process.env.NEW = "1"; });
test("u", () => record("next", [process.env.NEW, process.env.PORT]));
await begun;
process.env.PORT = "1234";
end();`,
  },
  fails: true,
  shows: [/leaked NEW \(added\)\. /],
  then: (made) => assert.deepEqual(made.records().next, [null, "1234"]),
});

under(versionsOf("node:test"), "what a file sets between tests that it waits for stays, and their leaks do not", {
  files: GUARDED,
  tests: {
    a: `await sleep(5);
const first = test("t", () => {});
process.env.PORT = "1234";
await first;
await test("u", async () => { await sleep(5); process.env.NEW = "1"; });
await test("v", () => record("next", [process.env.NEW, process.env.PORT]));`,
  },
  fails: true,
  shows: [/leaked NEW \(added\)\. /],
  then: (made) => assert.deepEqual(made.records().next, [null, "1234"]),
});

under(versionsOf("node:test"), "what an async describe sets is no running test's leak, and stays", {
  files: GUARDED,
  tests: {
    a: `test("t", () => sleep(200));
describe("group", async () => {
  await sleep(50);
  process.env.PORT = "1234";
  test("u", () => assert.equal(process.env.PORT, "1234"));
});`,
  },
});

under(versionsOf("node:test"), "what a file began to set before its first test, and waits for later, stays", {
  files: GUARDED,
  tests: {
    a: `${WAITING_TEST}
const ready = begun.then(() => { process.env.PORT = "1234"; });
test("t", waits);
await ready;
test("u", () => assert.equal(process.env.PORT, "1234"));
end();`,
  },
});

under(versionsOf("node:test"), "what a test's listener sets is its leak, though a timer of the file calls it", {
  files: GUARDED,
  tests: {
    a: `const app = new EventTarget();
const timer = setInterval(() => app.dispatchEvent(new Event("tick")), 5);
test("t", (_, done) => app.addEventListener("tick", () => { process.env.NEW = "1"; clearInterval(timer); done(); }));`,
  },
  fails: true,
  shows: [/leaked NEW/],
});

for (
  const [who, inHook, inBody] of [["an afterEach", "delete process.env.X;", ""], [
    "the test",
    "",
    "delete process.env.X;",
  ]]
) {
  under(versionsOf("node:test"), `what a test's listener set in the file's timer stays gone once ${who} removes it`, {
    files: GUARDED,
    tests: {
      a: `const app = new EventTarget();
afterEach(() => { ${inHook} });
test("t", async () => {
  await new Promise((resolve) => app.addEventListener("ready", () => resolve(process.env.X = "1")));
  ${inBody}
});
test("u", () => assert.equal(process.env.X, undefined));
function fire() { app.dispatchEvent(new Event("ready")); if (!process.env.X) setTimeout(fire, 5); }
setTimeout(fire, 5);`,
    },
  });
}

under(versionsOf("node:test"), "what a test has the file's server set is that test's leak", {
  files: GUARDED,
  tests: {
    a: `const net = require("node:net");
const server = net.createServer((socket) => { process.env.NEW = "1"; socket.end(); server.close(); });
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
test("t", () => new Promise((resolve) => net.connect(server.address().port, "127.0.0.1").on("close", resolve).resume()));`,
  },
  fails: true,
  shows: [/leaked NEW/],
});

under(versionsOf("node:test"), "a test is not blamed for taking away its own copy, to which the file has written", {
  files: GUARDED,
  tests: {
    a: `${WAITING_TEST}
test("t", async () => { const { env } = process; process.env = { ...env }; await waits(); process.env = env; });
await begun;
process.env.PORT = "1234";
end();`,
  },
});

under(versionsOf("bun"), "isolateEnv does not hide the config's time zone from the guard", {
  files: { "testenv.toml": 'leaks = "error"\nTZ = "UTC"' },
  tests: { a: 'test("t", () => { require("@testenv/core").isolateEnv({ A: "1" }, () => {}); });' },
});

under(versionsOf("jest"), "without restoreMocks, a test that replaces process leaves an afterAll its mocks", {
  files: { "testenv.toml": 'leaks = "restore"' },
  tests: {
    a: `const real = process, close = jest.fn();
afterAll(() => { globalThis.process = real; assert.equal(close.mock.calls.length, 1); });
test("t", () => { close(); globalThis.process = { ...real, env: { ...real.env, A: "1" } }; });`,
  },
  command: "RUN --resetMocks",
});

under(SIX, "restore works while a test's stub keeps modules from loading", {
  files: { "testenv.toml": 'leaks = "restore"' },
  tests: {
    a: `const Module = require("node:module"), resolve = Module._resolveFilename;
test("t", () => { Module._resolveFilename = () => { throw new Error("stubbed"); }; process.env.NEW = "1"; });
test("u", () => { Module._resolveFilename = resolve; assert.equal(process.env.NEW, undefined); });`,
  },
});

under(SIX, "a variable that is not enumerable is a leak too", {
  files: GUARDED,
  tests: {
    a: `beforeAll(() => { process.env = { ...process.env }; });
test("t", () => { Object.defineProperty(process.env, "NEW", { value: "1", configurable: true }); });
test("u", () => record("next", process.env.NEW ?? "gone"));`,
  },
  fails: true,
  shows: [/leaked NEW/],
  then: (made) => assert.equal(made.records().next, "gone"),
});

// Later versions of Bun refuse to define one on their own object.
under(["bun, oldest"], "a variable that is not enumerable is a leak on Bun's own process.env", {
  files: GUARDED,
  tests: {
    a: `test("t", () => { Object.defineProperty(process.env, "NEW", { value: "1", configurable: true }); });
test("u", () => record("next", process.env.NEW ?? "gone"));`,
  },
  fails: true,
  shows: [/leaked NEW/],
  then: (made) => assert.equal(made.records().next, "gone"),
});

under(versionsOf("bun"), "restore puts back the time zone, and a later test can still change it", {
  files: { "testenv.toml": 'leaks = "restore"' },
  tests: {
    a: `const hour = () => new Date(0).getHours(), atStart = hour();
test("t", () => { process.env.TZ = "Asia/Tokyo"; assert.equal(hour(), 9); });
test("u", () => assert.deepEqual([process.env.TZ, hour()], [undefined, atStart]));
test("v", () => { process.env.TZ = "Asia/Dhaka"; assert.equal(hour(), 6); });`,
  },
});

under(versionsOf("vitest forks"), "a module's stub that unstubEnvs has removed does not come back", {
  files: { ...GUARDED, ...vitestConfig({ unstubEnvs: true }) },
  tests: {
    a: `import { vi } from "vitest"; vi.stubEnv("Y", "1");
for (const name of ["t", "u"]) test(name, () => assert.equal(process.env.Y, undefined));`,
  },
});

for (const [leaks, body] of [["error", ""], ["restore", 'process.env.NEW = "1";']]) {
  under(versionsOf("jest"), `with leaks = "${leaks}", resetMocks leaves an afterAll its mocks`, {
    files: { "testenv.toml": `leaks = "${leaks}"` },
    tests: {
      a: `const close = jest.fn();
beforeEach(() => { process.env.X = "1"; close.mockReturnValue("closed"); });
afterAll(() => assert.equal(close(), "closed"));
test("t", () => { ${body} });`,
    },
    command: "RUN --resetMocks",
  });
}

under(versionsOf("vitest forks"), "a test may take process away", {
  files: GUARDED,
  tests: {
    a: `import { vi } from "vitest"; afterEach(() => { vi.unstubAllGlobals(); });
test("t", () => { vi.stubGlobal("process", undefined); }); test("u", () => {});`,
  },
});

under(["jest", "mocha", "bun"], "a test may take process.env away", {
  files: GUARDED,
  tests: {
    a: `const { env } = process; afterEach(() => { process.env = env; });
test("t", () => { process.env = undefined; }); test("u", () => {});`,
  },
});

under(["deno"], "a hook may hide the global Deno", {
  files: GUARDED,
  tests: {
    a: `const real = Deno, show = (value) => Object.defineProperty(globalThis, "Deno", { value, configurable: true });
beforeEach(() => { show(undefined); });
afterEach(() => { show(real); });
test("t", () => {});`,
  },
});

under(["deno"], "an afterEach that throws does not turn the guard off", {
  files: GUARDED,
  tests: {
    a: `let isFirst = true;
afterEach(() => { if (isFirst) { isFirst = false; throw new Error("clean-up failed"); } });
test("t", () => {}); ${LEAKY.a.replace('"t"', '"u"')}`,
  },
  fails: true,
  shows: [/leaked NEW/],
});

under(versionsOf("mocha"), "restore reports a pass before the afterEach runs, as Mocha does", {
  files: { "testenv.toml": 'leaks = "restore"' },
  tests: { a: 'afterEach(() => console.log("tidying")); test("t", () => {});' },
  shows: [/ok 1 t\ntidying/],
});

under(versionsOf("mocha"), "error reports a pass before the afterEach runs, if the test has changed nothing", {
  files: GUARDED,
  tests: {
    a: 'beforeEach(() => { process.env.X = "1"; }); afterEach(() => console.log("tidying")); test("t", () => {});',
  },
  shows: [/ok 1 t\ntidying/],
});

const TIDY_MOCHA_HOOKS = {
  "prints": 'afterEach(() => { console.log("tidying"); delete process.env.X; });',
  "prints after a wait": 'afterEach(async () => { await sleep(5); delete process.env.X; console.log("tidying"); });',
  "prints before another tidies":
    'afterEach(() => process.stdout.write("tidying\\n")); afterEach(() => { delete process.env.X; });',
  "prints the test's speed":
    'afterEach(function () { delete process.env.X; console.log(typeof this.currentTest.speed, "tidying"); });',
  "comes after a timer of the test's that prints": `afterEach(() => { delete process.env.X; });
beforeEach(function () {
  const { fn } = this.currentTest;
  this.currentTest.fn = () => { fn(); setImmediate(() => console.log("tidying")); };
});`,
  "ends the process": `afterEach(() => {
  if (process.env.X === "u") process.exit(0);
  delete process.env.X;
  console.log("tidying\\ntidying");
});`,
  "starts a child that prints, and the tests write to a copy": `const { env } = process;
beforeEach(() => { process.env = { ...env }; });
afterEach(() => { execFileSync("echo", ["tidying"], { stdio: "inherit" }); process.env = env; });`,
  "spies on the output": `afterEach(() => {
  const { write } = process.stdout, seen = [];
  process.stdout.write = (text, ...rest) => seen.push(text) && write.call(process.stdout, text, ...rest);
  console.log("tidying");
  process.stdout.write = write;
  delete process.env.X;
  assert.deepEqual(seen, ["tidying\\n"]);
});`,
  "takes a stub off the output": `const { write } = process.stdout;
beforeEach(() => { process.stdout.write = Object.assign(() => true, { restore: () => process.stdout.write = write }); });
afterEach(() => { process.stdout.write.restore(); delete process.env.X; console.log("tidying"); });`,
};

for (const [what, hooks] of Object.entries(TIDY_MOCHA_HOOKS)) {
  for (const name of versionsOf("mocha")) {
    test(`error leaves the output as it was, if an afterEach ${what} [${name}]`, async () => {
      const tests = { a: `${hooks}\nfor (const name of ["t", "u"]) test(name, () => { process.env.X = name; });` };
      const plain = suite(name, {}, tests, unwired(name));
      const guarded = suite(name, GUARDED, tests);
      const expected = await plain.ok(plain.serial);
      const { stdout } = await guarded.ok(guarded.serial);
      assert.match(expected.stdout, /tidying\n[^]*tidying\n/);
      assert.equal(stdout, expected.stdout);
    });
  }
}

under(versionsOf("mocha"), "a leak fails its test, though an afterEach has printed and so the pass is out", {
  files: GUARDED,
  tests: {
    a: `afterEach(() => console.log("tidying"));
test("t", () => { process.env.NEW = "1"; });
test("u", () => record("next", [process.env.NEW, Object.hasOwn(process.stdout, "write")]));`,
  },
  fails: true,
  shows: [/^ok 1 t\ntidying\nnot ok \d t\n.*leaked NEW/m, /# pass 1\n# fail 1/],
  then: (made) => assert.deepEqual(made.records().next, [null, false]),
});

for (
  const [what, code] of Object.entries({
    "an earlier stub of the output":
      "before(() => { process.stdout.write = process.stdout.write; }); afterEach(() => {});",
    "an afterEach that skips": "afterEach(function () { this.skip(); });",
  })
) {
  under(versionsOf("mocha"), `a test that leaks is only shown as failed, in spite of ${what}`, {
    files: GUARDED,
    tests: { a: `describe("d", () => { ${code} ${LEAKY.a} });` },
    fails: true,
    shows: [/leaked NEW/],
    hides: [/^ok /m],
  });
}

under(versionsOf("mocha"), "a leak fails its test, though it shows only after the afterEach", {
  files: GUARDED,
  tests: {
    a: `beforeEach(() => { process.env.X = "1"; });
afterEach(() => { process.env.X = "undefined"; });
test("t", () => { delete process.env.X; });`,
  },
  fails: true,
  shows: [/leaked X \(added\)/, /# pass 0\n# fail 1/],
});

under(versionsOf("mocha"), "a test may replace process, if an afterEach puts it back", {
  files: GUARDED,
  tests: {
    a: `const real = process;
afterEach(() => { globalThis.process = real; });
test("t", () => { globalThis.process = { env: { X: "1" } }; });`,
  },
  shows: [/# pass 1/],
});

under(versionsOf("mocha"), "an afterEach that throws is reported after its test's pass", {
  files: GUARDED,
  tests: {
    a: 'afterEach(() => { delete process.env.X; throw new Error("no"); }); test("t", () => { process.env.X = "1"; });',
  },
  fails: true,
  shows: [/^ok 1 t\nnot ok 2 "after each"/m],
});

const JEST_MOCKS_OF_ENV = {
  "process.env": 'jest.replaceProperty(process, "env", { X: "mocked" });',
  "one variable": 'jest.replaceProperty(process.env, "X", "mocked");',
};
for (const [what, mocking] of Object.entries(JEST_MOCKS_OF_ENV)) {
  under(versionsOf("jest"), `a mock of ${what} that restoreMocks removes leaves an afterAll its other mocks`, {
    files: { "testenv.toml": 'leaks = "error"\nX = "real"' },
    tests: {
      a: `afterAll(() => record("after", [Math.random(), process.env.X]));
test("t", () => { ${mocking} jest.spyOn(Math, "random").mockReturnValue(7); });`,
    },
    command: "RUN --restoreMocks",
    then: (made) => assert.deepEqual(made.records(), { after: [7, "real"] }),
  });
}

for (const flag of ["--resetMocks", "--restoreMocks"]) {
  under(versionsOf("jest"), `with ${flag}, a leak fails its test`, {
    files: GUARDED,
    tests: { a: 'test("t", () => { process.env.NEW = "1"; jest.spyOn(Math, "random"); });' },
    command: `RUN ${flag}`,
    fails: true,
    shows: [/leaked NEW/],
  });
  under(versionsOf("jest"), `with ${flag}, a test that is not blamed leaves an afterAll its mocks`, {
    files: { "testenv.toml": 'leaks = "error"\nX = "real"' },
    tests: {
      a: `beforeAll(() => { process.env.X = "for all"; });
afterEach(() => { process.env.X = "real"; });
afterAll(() => record("after", Math.random()));
test("t", () => { process.env.X = "own"; jest.spyOn(Math, "random").mockReturnValue(7); });`,
    },
    command: `RUN ${flag}`,
    then: (made) => assert.deepEqual(made.records(), { after: 7 }),
  });
}

const COPY_FOR_ALL = "beforeAll(() => { process.env = { ...process.env }; });";
const SEES_REAL = 'test("u", () => assert.equal(process.env.X, "real"));';
const RARE_JEST_MOCKS = {
  "process itself": 'jest.replaceProperty(globalThis, "process", { ...process, env: { X: "mocked" } });',
  "a variable that is then deleted": 'jest.replaceProperty(process.env, "X", "mocked"); delete process.env.X;',
};
for (const mode of ["error", "restore"]) {
  const files = { "testenv.toml": `leaks = "${mode}"\nX = "real"` };
  for (const [what, mocking] of Object.entries(RARE_JEST_MOCKS)) {
    under(versionsOf("jest"), `with ${mode}, a mock of ${what} is no leak if Jest restores it`, {
      files,
      tests: { a: `test("t", () => { ${mocking} }); ${SEES_REAL}` },
      command: "RUN --restoreMocks",
    });
  }
  under(versionsOf("vitest forks"), `with ${mode}, a getter for one variable is no leak if Vitest restores it`, {
    files: { ...files, ...vitestConfig({ restoreMocks: true }) },
    tests: {
      a: `import { vi } from "vitest"; ${COPY_FOR_ALL}
test("t", () => { vi.spyOn(process.env, "X", "get").mockReturnValue("mocked"); }); ${SEES_REAL}`,
    },
  });
}

const OWN_GETTER = `const original = process.env; let env = original;
beforeAll(() => { Object.defineProperty(process, "env", { get: () => env, configurable: true }); });`;
const WITH_BODY_START = ["node:test", "vitest forks", "jest", "mocha"];
for (const mode of ["error", "restore"]) {
  under(WITH_BODY_START, `${mode} keeps a beforeAll's getter for process.env`, {
    files: { "testenv.toml": `leaks = "${mode}"\nX = "real"` },
    tests: {
      a: `${OWN_GETTER} beforeEach(() => { env = { ...original, X: "each" }; });
for (const name of ["t", "u"]) test(name, () => assert.equal(process.env.X, "each"));`,
    },
  });
}

const stubsOverBeforeEach = (stub) =>
  `describe("d", () => { beforeEach(() => { process.env.X = "each"; }); test("t", () => { ${stub} }); }); ${SEES_REAL}`;
const defining = (flags) =>
  `${COPY_FOR_ALL} test("t", () => { Object.defineProperty(process.env, "X", { value: "own", ${flags} }); });`;
const RESTORES_X = { "testenv.toml": 'leaks = "restore"\nX = "real"' };
under(versionsOf("vitest forks"), "unstubEnvs does not bring back what a beforeEach set", {
  files: { ...RESTORES_X, ...vitestConfig({ unstubEnvs: true }) },
  tests: { a: `import { vi } from "vitest"; ${stubsOverBeforeEach('vi.stubEnv("X", "mocked");')}` },
});
under(versionsOf("jest"), "restoreMocks does not bring back what a beforeEach set", {
  files: RESTORES_X,
  tests: { a: stubsOverBeforeEach('jest.replaceProperty(process.env, "X", "mocked");') },
  command: "RUN --restoreMocks",
});
under(WITH_BODY_START, "restore warns of a leak behind a beforeAll's getter, and does not write to its object", {
  files: RESTORES_X,
  tests: {
    a: `${OWN_GETTER} const own = { ...original, X: "own" };
for (const name of ["t", "u"]) test(name, () => { env = own; assert.equal(process.env.X, "own"); });`,
  },
  warns: [/cannot put back process\.env/],
});
under(SIX, "restore keeps a beforeAll's getter for one variable", {
  files: RESTORES_X,
  tests: {
    a: `let x = "real"; ${COPY_FOR_ALL}
beforeAll(() => { Object.defineProperty(process.env, "X", { get: () => x, configurable: true }); });
for (const name of ["t", "u"]) test(name, () => { x = name; assert.equal(process.env.X, name); });`,
  },
  warns: [/cannot put back "X"/],
});
under(SIX, "restore removes a test's getter that makes a new process.env each time", {
  files: RESTORES_X,
  tests: {
    a: `const original = process.env; const get = () => ({ ...original, X: "own" });
test("t", () => { Object.defineProperty(process, "env", { get, configurable: true }); }); ${SEES_REAL}`,
  },
});
under(versionsOf("jest", "vitest forks"), "restore leaves the real process alone while a beforeEach replaces it", {
  files: RESTORES_X,
  tests: {
    a: `const real = process;
describe("d", () => {
  beforeEach(() => { globalThis.process = { ...real, env: { X: "own" } }; });
  for (const name of ["s", "t"]) test(name, () => assert.equal(process.env.X, "own"));
});
describe("e", () => { beforeAll(() => { globalThis.process = real; }); ${SEES_REAL} });`,
  },
});
under(["node:test, newest"], "restore lets one test after another mock process.env", {
  files: RESTORES_X,
  tests: {
    a: `import { mock } from "node:test";
for (const name of ["s", "t"]) test(name, () => { mock.property(process, "env", { X: name }); }); ${SEES_REAL}`,
  },
});
under(SIX, "restore puts back a variable that a test has made read-only", {
  files: RESTORES_X,
  tests: { a: `${defining("writable: false")} ${SEES_REAL}` },
});
under(SIX, "restore warns of a variable that it cannot put back", {
  files: RESTORES_X,
  tests: { a: defining("writable: false, configurable: false") },
  warns: [/cannot put back "X"/],
});

under(versionsOf("jest"), "a mock of a getter for process.env is no leak if Jest restores it", {
  files: GUARDED,
  tests: {
    a: `const { env } = process;
Object.defineProperty(process, "env", { get: () => env, configurable: true });
test("t", () => { jest.spyOn(process, "env", "get").mockReturnValue({ X: "mocked" }); });
test("u", () => assert.equal(process.env.X, undefined));`,
  },
  command: "RUN --restoreMocks",
});

under(versionsOf("jest"), "a test that writes to a beforeEach's copy leaves an afterAll its mocks", {
  files: GUARDED,
  tests: {
    a: `const original = process.env;
beforeEach(() => { process.env = { ...original }; jest.spyOn(Math, "random"); });
afterAll(() => { process.env = original; Math.random.mockRestore(); });
test("t", () => { process.env.X = "1"; });`,
  },
  command: "RUN --restoreMocks",
});

under(versionsOf("vitest forks"), "a stubbed variable leaves an afterAll its stubbed globals", {
  files: { ...GUARDED, ...vitestConfig({ unstubEnvs: true, unstubGlobals: true }) },
  tests: {
    a: `import { afterAll, vi } from "vitest";
beforeEach(() => { vi.stubGlobal("server", "up"); });
afterAll(() => assert.equal(server, "up"));
test("t", () => { vi.stubEnv("X", "1"); });`,
  },
});

under(
  versionsOf("vitest forks"),
  "a mock of process.env that restoreMocks removes leaves an afterAll its other mocks",
  {
    files: { ...GUARDED, ...vitestConfig({ restoreMocks: true }) },
    tests: {
      a: `import { afterAll, vi } from "vitest";
afterAll(() => record("after", [Math.random(), process.env.X ?? "gone"]));
test("t", () => {
  vi.spyOn(process, "env", "get").mockReturnValue({ X: "mocked" });
  vi.spyOn(Math, "random").mockReturnValue(7);
});`,
    },
    then: (made) => assert.deepEqual(made.records(), { after: [7, "gone"] }),
  },
);

const NEVER_SEES_X = 'for (const name of ["t", "u"]) test(name, () => assert.equal(process.env.X, undefined));';
under(versionsOf("jest"), "a beforeAll's mock that restoreMocks has removed does not come back", {
  files: GUARDED,
  tests: {
    a: `beforeAll(() => { jest.replaceProperty(process, "env", { ...process.env, X: "1" }); }); ${NEVER_SEES_X}`,
  },
  command: "RUN --restoreMocks",
});

under(["vitest forks", "vitest forks, newest"], "a beforeAll's mock that restoreMocks has removed does not come back", {
  files: { ...GUARDED, ...vitestConfig({ restoreMocks: true }) },
  tests: {
    a: `import { vi } from "vitest"; const copy = { ...process.env, X: "1" };
beforeAll(() => { vi.spyOn(process, "env", "get").mockReturnValue(copy); }); ${NEVER_SEES_X}`,
  },
});
