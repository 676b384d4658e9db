// Each file of a launch is a case of its own, and the report names the one that fails.
import assert from "node:assert/strict";
import {
  BEFORE_EACH_REPLACES_PROCESS,
  CHECKED,
  COPY_FOR_ALL,
  SEES_REAL,
  stubsOverBeforeEach,
  withX,
} from "../support/leaks.ts";
import { leakCheckedVersionsOf, under, vitestConfig } from "../support/runners.ts";

const VITEST = leakCheckedVersionsOf("vitest forks");
const withApi = (tests) =>
  Object.fromEntries(
    Object.entries(tests).map(([name, body]) => [name, `import { afterAll, aroundEach, vi } from "vitest"; ${body}`]),
  );

under(VITEST, "what Vitest's own clean-up removes is no leak and does not come back", {
  files: { ...withX("error"), ...vitestConfig({ restoreMocks: true, unstubEnvs: true, unstubGlobals: true }) },
  tests: withApi({
    stub: `beforeEach(() => { vi.stubGlobal("server", "up"); });
afterAll(() => assert.equal(server, "up"));
test("t", () => { vi.stubEnv("X", "1"); });`,
    stubOfModule: `vi.stubEnv("X", "1"); ${SEES_REAL} ${SEES_REAL}`,
    overBeforeEach: stubsOverBeforeEach('vi.stubEnv("X", "mocked");'),
    getter: `afterAll(() => assert.deepEqual([Math.random(), process.env.X], [7, "real"]));
test("t", () => {
  vi.spyOn(process, "env", "get").mockReturnValue({ X: "mocked" });
  vi.spyOn(Math, "random").mockReturnValue(7);
});`,
    getterOfVariable: `${COPY_FOR_ALL}
test("t", () => { vi.spyOn(process.env, "X", "get").mockReturnValue("mocked"); }); ${SEES_REAL}`,
    ofBeforeAll: `const copy = { ...process.env, X: "1" };
beforeAll(() => { vi.spyOn(process, "env", "get").mockReturnValue(copy); }); ${SEES_REAL} ${SEES_REAL}`,
  }),
});

under(VITEST, "fixtures, an aroundEach and a missing process are no leaks", {
  files: withX("error"),
  tests: withApi({
    fixtures:
      `const own = test.extend({ mode: async ({}, use) => { process.env.X = "1"; await use(1); process.env.X = "real"; } });
own("fixture", ({ mode }) => assert.equal(mode, 1));
test.extend({ auto: [({}, use) => withEnv({ X: "1" }, () => use(1)), { auto: true }] })("automatic", () => {});
${SEES_REAL}`,
    around: `aroundEach(async (runTest) => { await runTest(); delete process.env.NEW; });
test("t", () => { process.env.NEW = "1"; });`,
    aroundFixture: `const own = test.extend({
  tidy: [async ({}, use) => { await use(1); process.env.X = "real"; }, { auto: true }],
});
aroundEach((runTest) => runTest());
own("t", () => { process.env.X = "own"; }); ${SEES_REAL}`,
    noProcess: `afterEach(() => { vi.unstubAllGlobals(); });
test("t", () => { vi.stubGlobal("process", undefined); }); ${SEES_REAL}`,
    beforeEachReplacesProcess: BEFORE_EACH_REPLACES_PROCESS,
  }),
});

under(VITEST, "a test that skips itself, or a fixture for the file or the worker, hides no leak", {
  files: CHECKED,
  tests: {
    a: `const sets = (name) => async ({}, use) => { await sleep(1); process.env[name] = "1"; await use(1); delete process.env[name]; };
const own = test.extend({ file: [sets("BY_FILE"), { scope: "file" }] }).extend({ worker: [sets("BY_WORKER"), { scope: "worker" }] })
  .extend("built", { scope: "file" }, ({ file }) => process.env.BUILT = "" + file);
test("skips", (context) => context.skip());
own("first", ({ worker, built }) => { process.env.NEW = "1"; });
own("next", ({ file }) => record("next", [process.env.BY_FILE, process.env.BY_WORKER, process.env.BUILT]));`,
  },
  fails: true,
  shows: [/leaked NEW \(added\)\./],
  then: (made) => assert.deepEqual(made.records(), { next: ["1", "1", "1"] }),
});

under(VITEST, "a leak is seen through an aroundEach", {
  files: withX("error"),
  tests: withApi({
    a: `aroundEach((runTest) => runTest()); test("t", () => { process.env.X = "own"; }); ${SEES_REAL}`,
  }),
  fails: true,
  shows: [/leaked X/, /1 failed . 1 passed/],
});

under(["vitest forks, no isolation"], "a file's end is not reported again after a file with a plain config", {
  files: { "testenv.toml": 'leaks = { files = "error" }', "b/testenv.toml": "B = 1" },
  // Vitest runs the larger file first.
  tests: { a: `test("t", () => {}); // ${"-".repeat(100)}`, "b/b": 'test("t", () => {});' },
});

under(["vitest forks"], "a benchmark gets the values, and no warning", {
  files: {
    "testenv.toml": 'leaks = "error"\nDB = { value = "pg://localhost", hosts = "localhost" }',
    "a.bench.mjs": `import { bench } from "vitest";
console.log("SEES", process.env.DB); bench("b", () => {}, { time: 1, warmupTime: 1 });`,
  },
  tests: {},
  command: "vitest bench --run",
  shows: [/SEES pg:..localhost/],
});
