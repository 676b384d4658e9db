// What the tests of the adapters share. They see the events through the leak check, which listens to nearly all.

export const TESTS = `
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
export const failures = (output) => [...new Set(Array.from(output.matchAll(FAILED), (match) => match[1] ?? match[2]))];

export const CHECKED = { "testenv.toml": 'leaks = "error"\nOLD = "1"\nGONE = "1"\n"FRAME_*" = { may_leak = true }' };
export const LEAKY = { a: 'test("t", () => { process.env.NEW = "1"; });' };
export const withX = (mode) => ({ "testenv.toml": `leaks = "${mode}"\nX = "real"` });
export const SEES_REAL = 'test("u", () => assert.equal(process.env.X, "real"));';
export const COPY_FOR_ALL = "beforeAll(() => { process.env = { ...process.env }; });";
export const BEFORE_EACH_REPLACES_PROCESS = `const real = process;
describe("d", () => {
  beforeEach(() => { globalThis.process = { ...real, env: { X: "own" } }; });
  for (const name of ["s", "t"]) test(name, () => assert.equal(process.env.X, "own"));
});
describe("e", () => { beforeAll(() => { globalThis.process = real; }); ${SEES_REAL} });`;
export const stubsOverBeforeEach = (stub) =>
  `describe("d", () => { beforeEach(() => { process.env.X = "each"; }); test("t", () => { ${stub} }); }); ${SEES_REAL}`;
