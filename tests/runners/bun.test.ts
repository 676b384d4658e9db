import assert from "node:assert/strict";
import { test } from "node:test";
import { assertStopped } from "../support/project.ts";
import { probe, probes, suite, under, versionsOf } from "../support/runners.ts";

const AUTOLOAD = {
  "testenv.toml": `
DB = { value = "test", skip_if_set = true }
SAME = { value = "test", skip_if_set = true }
BUILT = { value = "{LEFT:-none}", transform = true }
GONE = { unset = true }
"AWS_*" = { unset = true }`,
  ".env": "DB=dev\nSAME=shell\nLEFT=left\nGONE=1\nAWS_PROFILE=live\nTESTENV_PROFILE=nope\n",
};

for (
  const line of [
    "BUN",
    "BUN --isolate",
    "BUN --parallel=1",
    "testenv -- BUN",
    "testenv -- BUN --parallel=2",
    "BUN --parallel=2",
  ]
) {
  test(`what Bun loaded by itself does not count as set: ${line}`, async () => {
    const made = suite("bun", AUTOLOAD, probes(["a", "b"]));
    const { output } = await made.ok(line.replace("BUN", made.serial), { env: { SAME: "shell" } });
    const records = Object.values(made.records());
    const seen = records.map((env) => [env.DB, env.SAME, env.BUILT, env.LEFT, env.GONE, env.AWS_PROFILE]);
    assert.deepEqual(seen, Array(2).fill(["test", "shell", "none", "left", undefined, undefined]));
    assert.doesNotMatch(output, /testenv:/);
  });
}

test("what Bun loaded by itself does not meet `required`", async () => {
  const made = suite("bun", { "testenv.toml": "DB = { required = true }", ".env": "DB=dev" }, probes(["a"]));
  assertStopped(await made.run(made.serial), "testenv.toml:1: DB");
});

test("testenv -- keeps Bun from bringing back what was unset, with no preload", async () => {
  const made = suite("bun", AUTOLOAD, probes(["a"]));
  assert.doesNotMatch((await made.ok("testenv -- bun test")).output, /testenv:/);
  const { GONE, LEFT } = made.records().a;
  assert.deepEqual([GONE, LEFT], [undefined, "left"]);
});

for (const name of versionsOf("bun")) {
  test(`one process stops before it loads a file with another config [${name}]`, async () => {
    const made = suite(name, { "testenv.toml": "A = 1", "z/testenv.toml": "A = 2" }, {
      a: probe("a"),
      "z/a": 'record("z");',
    });
    assertStopped(
      await made.run(`${made.serial} ./a.test.mjs ./z/a.test.mjs`),
      "z/testenv.toml",
      "with testenv.toml",
      "--isolate",
    );
    assert.deepEqual(Object.keys(made.records()), ["a"]);
  });

  test(`a later file with an unusual name is checked before it loads [${name}]`, async () => {
    const made = suite(name, {
      "testenv.toml": "A = 1",
      "z/testenv.toml": "A = 2",
      "z/odd.js": 'console.log("LOADED");',
    }, {
      a: probe("a"),
    });
    const result = await made.run(`${made.serial} ./a.test.mjs ./z/odd.js`);
    assertStopped(result, "z/odd.js", "--isolate");
    assert.doesNotMatch(result.output, /LOADED/);
  });
}

test("the preload works from bunfig.toml, beside an import of the setup", async () => {
  const made = suite("bun", {
    "bunfig.toml":
      '[test]\npreload = ["@testenv/core/preload"]\n[testenv]\nL = { value = "{L:-a}:x", transform = true }',
  }, { a: `import "@testenv/core/setup"; ${probe("a")}` });
  await made.ok("bun test");
  assert.equal(made.records().a.L, "a:x");
});

under(versionsOf("bun"), "every way to start a child gives it the config's environment", {
  files: { "testenv.toml": 'A = "config"\nB = { unset = true }' },
  env: { A: "shell", B: "shell" },
  tests: {
    a: `test("t", async () => {
  const command = ["sh", "-c", "printf %s $A$B"];
  assert.equal(String(require("node:child_process").execSync(command[2])), "config");
  assert.equal(String(Bun.spawnSync(command).stdout), "config");
  assert.equal(await new Response(Bun.spawn({ cmd: command }).stdout).text(), "config");
  assert.equal(String(Bun.spawnSync(command, { env: { A: "own" } }).stdout), "own");
});`,
  },
});

under(["bun"], "a leak shows no minified code", {
  files: { "testenv.toml": 'leaks = "error"' },
  tests: { a: 'test("t", () => { process.env.LEFT = "1"; });' },
  fails: true,
  shows: [/leaked LEFT/],
  hides: [/^ *\d+ \| .*\w=\w/m, /origin: undefined/],
});
