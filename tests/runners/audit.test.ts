import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { assertStopped } from "../support/project.ts";
import { SIX, suite, under, versionsOf } from "../support/runners.ts";

const auditOf = (output) => output.slice(output.indexOf("testenv: audit:")).trimEnd().split("\n");
const gives = (...lines) => (_, output) =>
  assert.deepEqual(auditOf(output).slice(1, -1), lines.map((line) => `  ${line}`), output);

const APP = `exports.a = () => [process.env.USED, process.env.KEPT, process.env.GONE, process.env.HOME,
  process.env.FROM_SHELL,
  "ABSENT" in process.env];
exports.b = () => { const { OTHER, URL } = process.env; assert.equal(OTHER + URL, "made-upmade-up/x");
  return require("client").connect(); };
const assert = require("node:assert");`;
const PROJECT = {
  files: {
    "testenv.toml":
      `USED = "1"\nSTALE = "1"\nGONE = { unset = true }\nKEPT = { required = true }\nTZ = "UTC"\nPART = "x"
URL = { value = "{INPUT}/{PART}", transform = true }`,
    "app.cjs": APP,
    "node_modules/client/index.js":
      "exports.connect = () => [process.env.CLIENT_HOST, process.env.CLIENT_DEBUG, process.env.CI];",
    "tmp/.keep": "",
  },
  env: {
    FROM_SHELL: "made-up",
    OTHER: "made-up",
    KEPT: "made-up",
    INPUT: "made-up",
    CLIENT_HOST: "made-up",
    NEVER_READ: "1",
    CI: "1",
  },
  tests: {
    a: 'test("t", () => { require("./app.cjs").a(); withEnv({ SCOPED: "1" }, () => process.env.SCOPED); });',
    b: `test("t", () => { require("./app.cjs").b();
const old = process.env.OWN; process.env.OWN = "1"; void process.env.OWN; if (old === undefined) delete process.env.OWN; });`,
  },
};
const FINDINGS = [
  "UNDECLARED  CLIENT_HOST  (from the environment, read at app.cjs:5)",
  "UNDECLARED  FROM_SHELL  (from the environment, read at app.cjs:2)",
  "UNDECLARED  OTHER  (from the environment, read at app.cjs:4)",
  "MISSING     ABSENT  (not set, read at app.cjs:3)",
  "UNUSED      STALE  (from testenv.toml:2)",
];

under(
  [...versionsOf(...SIX).filter((name) => name !== "bun, oldest"), "vitest threads"],
  "it says what all workers read, and no more",
  {
    ...PROJECT,
    command: "TMPDIR=$PWD/tmp testenv audit -- PARALLEL",
    hides: [/made-up/],
    then(made, output) {
      gives(...FINDINGS)(made, output);
      assert.match(auditOf(output).at(-1), /inherit = \["CLIENT_HOST", "FROM_SHELL", "INPUT", "KEPT", "OTHER"\]$/);
      assert.deepEqual(fs.readdirSync(path.join(made.root, "tmp")).filter((name) => name.startsWith("testenv")), []);
    },
  },
);

for (const runner of SIX) {
  test(`the inherit line, pasted in, leaves the suite passing and nothing undeclared [${runner}]`, async () => {
    const made = suite(runner, PROJECT.files, PROJECT.tests), { env } = PROJECT;
    const { code, output } = await made.run(`testenv audit --strict --json found.json -- ${made.serial}`, { env });
    assert.equal(code, 1, output);
    assert.deepEqual(JSON.parse(made.read("found.json")).slice(2), [
      { kind: "undeclared", name: "OTHER", file: "app.cjs", line: 4 },
      { kind: "missing", name: "ABSENT", file: "app.cjs", line: 3 },
      { kind: "unused", name: "STALE", file: "testenv.toml", line: 2 },
    ]);
    made.write("testenv.toml", `${/inherit = .*/.exec(output)[0]}\n${made.read("testenv.toml")}`);
    await made.ok(`testenv audit --strict -- ${made.serial}`, { env });
  });
}

under(SIX, "a complete config gets one line", {
  files: { "testenv.toml": 'A = "1"\nleaks = "error"\n"*_URL" = { hosts = "localhost" }' },
  tests: {
    a: 'test("t", () => { console.log({ a: 1 }); assert.equal(process.env.A, "1"); require("node:os").tmpdir(); });',
  },
  command: "testenv audit --strict -- RUN",
  then: (_, output) => assert.deepEqual(auditOf(output), ["testenv: audit: the config names all that the tests read."]),
});

under(SIX, "a copy and a child process are no read of each name, and are mentioned", {
  files: {
    "testenv.toml": 'A = "1"',
    "app.cjs": `exports.copy = { ...process.env };\nrequire("node:child_process").execFileSync("true");
for (const name of Object.keys(process.env).sort()) void process.env[name];`,
  },
  env: { FROM_SHELL: "1" },
  tests: { a: 'test("t", () => { require("./app.cjs"); });' },
  command: "testenv audit -- RUN",
  shows: [/audit:\n {2}UNUSED +A .*\n.*a copy of the environment \(app.cjs:1\) or a child process \(app.cjs:2\)/],
});

// Deno lists the names in a new order each time, so with many of them one of the config's comes last.
under(SIX, "a copy is no read of the name that happens to be listed last", {
  files: { "testenv.toml": Array.from({ length: 60 }, (_, at) => `NAME_${at} = "1"`).join("\n") },
  tests: { a: 'test("t", () => { void { ...process.env }; });\n'.repeat(3) },
  command: "testenv audit -- RUN",
  then: (_, output) => assert.equal(output.match(/UNUSED +NAME_/g).length, 60, output),
});

under(SIX, "a read of the name that happens to be listed first still counts", {
  files: { "testenv.toml": "" },
  tests: {
    a: `test("t", () => {
  for (const name of Object.keys(process.env)) if (name !== "FROM_SHELL" && !name.startsWith("TESTENV_")) delete process.env[name];
  while (Object.keys(process.env)[0] !== "FROM_SHELL") delete process.env[Object.keys(process.env).find((name) => name !== "FROM_SHELL")];
  for (const name of "ABCDEF") process.env[name] = "1";
  for (let tries = 0; Object.keys(process.env)[0] !== "FROM_SHELL"; tries++) assert.ok(tries < 1000);
  void process.env.FROM_SHELL;
});`,
  },
  env: { FROM_SHELL: "1" },
  command: "testenv audit -- RUN",
  shows: [/UNDECLARED +FROM_SHELL/],
});

const TYPED = (read) =>
  `interface Shape {\n  size: number;\n}\n\nexport function read(): unknown {\n  return [${read}];\n}\n`;
for (
  const [runners, read] of [
    [["bun", ...versionsOf("vitest forks")], "import.meta.env.FROM_SHELL, import.meta.env.ABSENT"],
    [["bun"], "Bun.env.FROM_SHELL, Bun.env.ABSENT"],
    [versionsOf("deno"), 'Deno.env.get("FROM_SHELL"), Deno.env.has("ABSENT")'],
    [["node:test, newest"], "process.env.FROM_SHELL, process.env.ABSENT"],
  ]
) {
  under(runners, `a place is the user's own line in TypeScript: ${read}`, {
    files: { "testenv.toml": "", "src/app.mts": TYPED(read) },
    env: { FROM_SHELL: "1" },
    tests: { a: 'import { read } from "./src/app.mts"; test("t", () => { read(); });' },
    command: "testenv audit -- RUN",
    then: gives(
      "UNDECLARED  FROM_SHELL  (from the environment, read at src/app.mts:6)",
      "MISSING     ABSENT  (not set, read at src/app.mts:6)",
    ),
  });
}

under(SIX, "a read by settings is the project's", {
  files: {
    "testenv.toml": 'APP_PORT = "1"',
    "app.cjs": `const { z } = require("zod"), text = z.string().optional();
exports.settings = require("@testenv/core/settings").defineSettings(z.object({ port: text, host: text, user: text }), { prefix: "APP_" });
exports.settings.get();`,
  },
  env: { APP_HOST: "1", OTHER: "1" },
  tests: { a: 'test("t", () => { require("./app.cjs"); });' },
  command: "testenv audit -- RUN",
  then: gives(
    "UNDECLARED  APP_HOST  (from the environment, read at app.cjs:3)",
    "MISSING     APP_USER  (not set, read at app.cjs:3)",
  ),
});

under(
  ["node:test", "jest", "vitest forks"],
  "what another loader gave is undeclared, and each file has its own config",
  {
    files: {
      "testenv.toml": 'ROOT = "1"',
      "b/testenv.toml": 'NEAR = "1"\nSTALE = "1"',
      ".env": "LOADED=1\nIDLE=1",
      "app.cjs": 'require("dotenv").config({ quiet: true });\nexports.a = [process.env.LOADED, process.env.ROOT];',
    },
    tests: { a: 'require("./app.cjs"); test("t", () => {});', "b/a": 'test("t", () => { void process.env.NEAR; });' },
    command: "testenv audit -- RUN",
    then: gives(
      "UNDECLARED  LOADED  (from .env by another loader, read at app.cjs:2)",
      "UNUSED      STALE  (from b/testenv.toml:2)",
    ),
  },
);

under(["node:test"], "a crashed worker loses no finding, and the exit code is the command's", {
  files: { "testenv.toml": "" },
  tests: {
    a: 'void process.env.BEFORE_CRASH; process.kill(process.pid, "SIGKILL");',
    b: 'test("t", () => { void process.env.OTHER; });',
  },
  command: "testenv audit -- PARALLEL",
  fails: true,
  shows: [/MISSING +BEFORE_CRASH/, /MISSING +OTHER/],
});

test("no setup is an error, and so is bad usage", async () => {
  const made = suite("node:test", { "testenv.toml": "" }, { a: 'test("t", () => {});' });
  assertStopped(await made.run("testenv audit --json found.json -- node --test"), "no setup ran");
  assert.ok(!fs.existsSync(path.join(made.root, "found.json")));
  for (const args of ["audit", "--json a -- true", "audit x -- true"]) {
    assert.equal((await made.run(`testenv ${args}`)).code, 2);
  }
  const deno = suite("deno", { "testenv.toml": "" }, { a: 'test("t", () => {});' });
  assertStopped(
    await deno.run("testenv audit -- deno test --no-check --allow-env --allow-read=."),
    "--allow-write=/tmp",
  );
});
