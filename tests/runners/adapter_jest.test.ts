// Each file of a launch is a case of its own, and the report names the one that fails.
import {
  BEFORE_EACH_REPLACES_PROCESS,
  CHECKED,
  LEAKY,
  SEES_REAL,
  stubsOverBeforeEach,
  withX,
} from "../support/leaks.ts";
import { under, versionsOf } from "../support/runners.ts";

const JEST = versionsOf("jest");

/** The last test mocks more than the environment, and an afterAll needs that other mock. */
const withOtherMock = (mocking, hooks = "") =>
  `${hooks} afterAll(() => assert.deepEqual([Math.random(), process.env.X], [7, "real"]));
test("t", () => { ${mocking} jest.spyOn(Math, "random").mockReturnValue(7); });`;
const PUT_RIGHT = withOtherMock(
  'process.env.X = "own";',
  'beforeAll(() => { process.env.X = "for all"; }); afterEach(() => { process.env.X = "real"; });',
);

for (const mode of ["error", "restore"]) {
  under(JEST, `with ${mode}, what restoreMocks removes is no leak and does not come back`, {
    files: withX(mode),
    command: "RUN --restoreMocks",
    tests: {
      whole: withOtherMock('jest.replaceProperty(process, "env", { X: "mocked" });'),
      oneVariable: withOtherMock('jest.replaceProperty(process.env, "X", "mocked");'),
      putRight: PUT_RIGHT,
      processItself:
        `test("t", () => { jest.replaceProperty(globalThis, "process", { ...process, env: { X: "mocked" } }); }); ${SEES_REAL}`,
      thenDeleted:
        `test("t", () => { jest.replaceProperty(process.env, "X", "mocked"); delete process.env.X; }); ${SEES_REAL}`,
      overBeforeEach: stubsOverBeforeEach('jest.replaceProperty(process.env, "X", "mocked");'),
      getter: `const { env } = process;
Object.defineProperty(process, "env", { get: () => env, configurable: true });
test("t", () => { jest.spyOn(process, "env", "get").mockReturnValue({ X: "mocked" }); }); ${SEES_REAL}`,
      copyOfBeforeEach: `const original = process.env;
beforeEach(() => { process.env = { ...original }; jest.spyOn(Math, "random"); });
afterAll(() => { process.env = original; Math.random.mockRestore(); });
test("t", () => { process.env.X = "1"; });`,
      ofBeforeAll: `beforeAll(() => { jest.replaceProperty(process, "env", { X: "1" }); }); ${SEES_REAL} ${SEES_REAL}`,
    },
  });
}

const needsMock = (body) =>
  `const close = jest.fn();
beforeEach(() => { process.env.Y = "1"; close.mockReturnValue("closed"); });
afterAll(() => assert.equal(close(), "closed"));
test("t", () => { ${body} });`;
const stubsForGood = (name) =>
  `assert.equal(process.env.STUBBED, undefined, "${name}"); beforeAll(() => void stubEnv({ STUBBED: "1" })); test("t", () => {});`;

under(JEST, "restore leaves an afterAll its mocks under resetMocks, and a stub ends with its file", {
  files: withX("restore"),
  command: "RUN --resetMocks",
  tests: {
    leaks: needsMock('process.env.NEW = "1";'),
    replacesProcess: `const real = process, close = jest.fn();
afterAll(() => { globalThis.process = real; assert.equal(close.mock.calls.length, 1); });
test("t", () => { close(); globalThis.process = { ...real, env: { ...real.env, A: "1" } }; });`,
    beforeEachReplacesProcess: BEFORE_EACH_REPLACES_PROCESS,
    stubA: stubsForGood("a"),
    stubB: stubsForGood("b"),
  },
});

under(JEST, "without restoreMocks, a mock of process.env is a leak, and other tests keep their mocks", {
  files: withX("error"),
  command: "RUN --resetMocks",
  tests: {
    mocks: 'test("t", () => { jest.replaceProperty(process, "env", { ...process.env, A: "1" }); });',
    tidy: needsMock(""),
    putRight: PUT_RIGHT,
  },
  fails: true,
  shows: [/replaced, and so leaked A /, /Test Suites: 1 failed, 2 passed/],
});

under(JEST, "with restoreMocks, a leak still fails its test", {
  files: CHECKED,
  tests: LEAKY,
  command: "RUN --restoreMocks",
  fails: true,
  shows: [/leaked NEW/],
});

under(JEST, "with setupFiles alone and no globals, a leak is still seen", {
  files: {
    ...CHECKED,
    "jest.config.cjs":
      'module.exports = { setupFiles: ["@testenv/core/setup"], testRegex: "test.cjs$", injectGlobals: false };',
  },
  tests: { a: 'require("@jest/globals").test("t", () => { process.env.NEW = "1"; });' },
  fails: true,
  shows: [/leaked NEW/],
});

under(["jest"], "a test runner that is not jest-circus gets a warning", {
  files: CHECKED,
  tests: { a: 'test("t", () => {});' },
  command: "RUN --testRunner=jest-jasmine2",
  warns: [/leak check is off.*version of Jest/],
});

under(JEST, "a concurrent test that is skipped does not seem to run beside the next", {
  files: withX("error"),
  tests: { a: 'test.concurrent("s", async () => {}); test.only("t", () => { process.env.X = "own"; });' },
  fails: true,
  shows: [/leaked X \(changed\)/],
});
