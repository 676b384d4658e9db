import { leakCheckedVersionsOf, SIX, under, versionsOf } from "../support/runners.ts";

const FILES = { "testenv.toml": 'leaks = "error"\nA = "outside"\nGONE = "outside"' };
const BOTH = (reads) =>
  `const one = (value, ms) => isolateEnv({ A: value, GONE: undefined }, async () => {
  process.env.OWN = value;
  await sleep(ms);
  return [${reads}].join();
});
test("t", async () => {
  const both = Promise.all([one("x", 40), one("y", 10)]);
  assert.equal(process.env.A, "outside");
  const [x, y] = await both;
  assert.match(x + " " + y, /^x(,x)* y(,y)*$/);
  assert.equal(process.env.OWN, undefined);
});`;
const SHELL = '["sh", "-c", "printf %s $A$GONE"]';
const CHILD = `execFileSync("sh", ${SHELL}.slice(1), { encoding: "utf8" })`;
const UNCHECKED = { "testenv.toml": 'A = "outside"\nGONE = "outside"' };

under([...leakCheckedVersionsOf(...SIX), "vitest threads"], "concurrent calls see their own values, and leak nothing", {
  files: FILES,
  tests: {
    a: BOTH("process.env.A, process.env.OWN, withEnv({ B: value }, () => process.env.B)"),
    b: BOTH("process.env.A"),
  },
});
under(leakCheckedVersionsOf(...SIX), "child processes follow", {
  files: FILES,
  tests: { a: BOTH(CHILD), b: BOTH(CHILD) },
});
under(["bun", ...versionsOf("vitest forks")], "import.meta.env follows", {
  files: UNCHECKED,
  tests: { a: BOTH("import.meta.env.A") },
});
under(["bun", "node:test", "deno", "mocha"], "an env that was imported by name follows", {
  files: FILES,
  tests: { a: `import { env } from "node:process"; ${BOTH("env.A")}` },
});
under(versionsOf("bun"), "Bun.spawn follows", {
  files: UNCHECKED,
  tests: { a: BOTH(`Bun.spawnSync(${SHELL}).stdout`) },
});
under(versionsOf("deno"), "Deno.env and Deno.Command follow", {
  files: UNCHECKED,
  tests: {
    a: BOTH(`Deno.env.get("A"), Deno.env.toObject().OWN, process.env.A,
new TextDecoder().decode(new Deno.Command("sh", { args: ${SHELL}.slice(1) }).outputSync().stdout)`),
  },
});

under(SIX, "a run that uses neither it nor the audit has the runtime's own environment", {
  files: { "testenv.toml": 'leaks = "error"\nB = { unset = true }' },
  tests: {
    a: `test("t", () => withEnv({ A: "1" }, () => {
  assert.equal(globalThis[Symbol.for("testenv.state")].has("view"), false);
  // Deno's and Jest's own are proxies.
  if (globalThis.Deno) assert.equal(Deno.env.get.name, "getEnv");
  else if (typeof jest === "undefined" || globalThis.Bun) assert.ok(!require("node:util").types.isProxy(process.env));
}));`,
  },
});
