import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { assertStopped } from "../support/project.ts";
import { SIX, suite, under, versionsOf, vitestConfig } from "../support/runners.ts";

const auditOf = (output) => output.slice(output.indexOf("testenv: audit:")).trimEnd().split("\n");
const gives = (...lines) => (_, output) =>
  assert.deepEqual(
    auditOf(output).filter((line) => /^ {2}[A-Z]+ {2}/.test(line)),
    lines.map((line) => `  ${line}`),
    output,
  );

const adviceIn = (output) => output.split(/independent of your shell.*\n/)[1];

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
      assert.match(
        auditOf(output).at(-1),
        /inherit = \["CLIENT_HOST", "FROM_SHELL", "INPUT", "KEPT", "OTHER"\]$/,
      );
      assert.deepEqual(fs.readdirSync(path.join(made.root, "tmp")).filter((name) => name.startsWith("testenv")), []);
    },
  },
);

for (const runner of SIX) {
  test(`the advice, pasted in, leaves the suite passing and nothing undeclared [${runner}]`, async () => {
    const made = suite(runner, PROJECT.files, PROJECT.tests), { env } = PROJECT;
    const { code, output } = await made.run(`testenv audit --strict --json found.json -- ${made.serial}`, { env });
    assert.equal(code, 1, output);
    assert.deepEqual(JSON.parse(made.read("found.json")).slice(2), [
      { kind: "undeclared", name: "OTHER", file: "app.cjs", line: 4 },
      { kind: "missing", name: "ABSENT", file: "app.cjs", line: 3 },
      { kind: "unused", name: "STALE", file: "testenv.toml", line: 2 },
    ]);
    made.write("testenv.toml", `${made.read("testenv.toml")}\n${adviceIn(output)}`);
    await made.ok(`testenv audit --strict -- ${made.serial}`, { env });
  });
}

test("the advice offers no secret for inherit, unless the config cannot do without it", async () => {
  const config =
    'NEEDED_KEY = { required = true }\nKEPT_KEY = { value = "t", skip_if_set = true }\nPAY = { matches = "*" }';
  const made = suite("node:test", { "testenv.toml": config, ".env.own": "LOADED=1\nLOADED_TOKEN=made-up" }, {
    a: `require("dotenv").config({ quiet: true, path: ".env.own" });
test("t", () => { for (const name of "STRIPE_KEY DB REGION NEEDED_KEY KEPT_KEY PAY LOADED LOADED_TOKEN".split(" ")) void process.env[name]; });`,
  });
  const env = {
    STRIPE_KEY: "made-up",
    DB: "pg://u:made-up@h",
    REGION: "eu",
    NEEDED_KEY: "made-up",
    KEPT_KEY: "made-up",
    PAY: "sk_live_made-up",
  };
  const { stderr } = await made.ok(`testenv audit -- ${made.serial}`, { env });
  assert.deepEqual(adviceIn(stderr).trimEnd().split("\n"), [
    '  inherit = ["LOADED", "NEEDED_KEY", "REGION"]',
    '  DB = ""',
    '  LOADED_TOKEN = ""',
    '  STRIPE_KEY = ""',
    "  # An empty entry keeps a secret from the tests. If they need a value, make one up.",
    "  # KEPT_KEY is a secret from your shell. Give its entry a value for tests.",
    "  # PAY is a secret from your shell. Give its entry a value for tests.",
  ]);
  made.write("testenv.toml", `${config}\n${adviceIn(stderr)}`);
  const again = await made.ok(`testenv audit --strict -- ${made.serial}`, { env });
  assert.doesNotMatch(again.output, /UNDECLARED|independent|warning/);
});

under(["node:test"], "the advice for a config that has inherit is the whole new line", {
  files: { "testenv.toml": 'inherit = ["A*"]', ".env.own": "LOADED=1" },
  tests: {
    // Through a descriptor, the loader sees the line that `inherit` hides.
    a: `const dotenv = require("dotenv"), { openSync, readFileSync: read } = require("node:fs");
test("t", () => { dotenv.populate(process.env, dotenv.parse(read(openSync(".env.own")))); void process.env.LOADED; });`,
  },
  command: "testenv audit -- RUN",
  shows: [/in the place of the inherit line.*\n {2}inherit = \["A\*", "LOADED"\]/],
});

const READS_LOADED = { a: 'test("t", () => assert.equal(process.env.LOADED, "1"));' };
const LOADED_BY_DOTENV = /UNDECLARED {2}LOADED {2}\(from \.env by another loader/;
const AS_SETUP_FILE = {
  "jest": { command: "testenv audit -- RUN --setupFilesAfterEnv dotenv/config" },
  "vitest forks": { command: "testenv audit -- RUN", files: vitestConfig({ setupFiles: ["dotenv/config"] }) },
  "bun": { command: "testenv audit -- RUN --no-env-file --preload dotenv/config" },
  "mocha": { command: "testenv audit -- RUN --require dotenv/config" },
};
for (const [runner, { command, files }] of Object.entries(AS_SETUP_FILE)) {
  under([runner], "a value from a loader that the runner loads is undeclared", {
    files: { "testenv.toml": "", ".env": "LOADED=1", ...files },
    tests: READS_LOADED,
    command,
    shows: [LOADED_BY_DOTENV],
  });
}

under(["node:test"], "a value that a loader writes over the shell's is undeclared", {
  files: { "testenv.toml": "", ".env": "LOADED=1" },
  env: { LOADED: "shell" },
  tests: { a: `require("dotenv").config({ quiet: true, override: true }); ${READS_LOADED.a}` },
  command: "testenv audit -- RUN",
  shows: [LOADED_BY_DOTENV],
});

under(["vitest forks"], "a stub is the test's own, also where an env file has its value", {
  files: { "testenv.toml": "", ".env.own": "LOADED=1" },
  tests: { a: `import { vi } from "vitest"; vi.stubEnv("LOADED", "1"); ${READS_LOADED.a}` },
  command: "testenv audit -- RUN",
  hides: [/UNDECLARED/],
});

for (const runner of versionsOf("bun")) {
  test(`the advice for what Bun has loaded by itself can be pasted [${runner}]`, async () => {
    const made = suite(runner, { "testenv.toml": "", ".env": "LOADED=1\nUNREAD=1" }, READS_LOADED);
    const { stderr } = await made.ok(`testenv audit -- ${made.serial}`);
    made.write("testenv.toml", adviceIn(stderr));
    const again = await made.ok(`testenv audit --strict -- ${made.serial}`);
    assert.doesNotMatch(again.output, /UNDECLARED|warning/);
  });
}

under(["node:test"], "an audit of a command that failed gives no all-clear", {
  files: { "testenv.toml": "" },
  tests: { a: 'test("t", () => { throw new Error("failed"); });' },
  command: "testenv audit -- RUN",
  fails: true,
  shows: [/may be incomplete, since the command failed/],
  hides: [/declares every variable/],
});

const FIELDS = "{ REGION: z.string(), FLAG: z.string().optional() }";
const ZOD = 'const { z } = require("zod");';
const SCHEMAS = {
  "Zod": `${ZOD}\nz.object(${FIELDS}).parse(process.env);`,
  "Zod, of a copy": `${ZOD}\nz.object(${FIELDS}).parse({ ...process.env });`,
  "Zod, with a loose object": `${ZOD}\nz.looseObject(${FIELDS}).parse(process.env);`,
  "a copy, with a field that is shared": `${ZOD} const text = z.string().optional();
z.object({ REGION: text, FLAG: text }).parse({ ...process.env });`,
  "ArkType, called with a copy":
    'const { type } = require("arktype");\ntype({ REGION: "string", "FLAG?": "string" })({ ...process.env });',
  "Valibot, with a loose object": `const v = require("valibot");
v.parse(v.looseObject({ REGION: v.string(), FLAG: v.optional(v.string()) }), process.env);`,
  "Yup": `const { object, string } = require("yup");
object({ REGION: string(), FLAG: string() }).validateSync(process.env);`,
  "a copy, with the schema in another file":
    `const { schema } = require("./schema.cjs");\nschema.parse({ ...process.env });`,
  "Valibot": `const v = require("valibot");
v.parse(v.object({ REGION: v.string(), FLAG: v.optional(v.string()) }), process.env);`,
  "ArkType": 'const { type } = require("arktype");\ntype({ REGION: "string", "FLAG?": "string" }).assert(process.env);',
  "t3-env": `${ZOD}
require("@t3-oss/env-core").createEnv({ server: ${FIELDS}, runtimeEnv: process.env, emptyStringAsUndefined: true });`,
  "envalid": `const { cleanEnv, str } = require("envalid");
cleanEnv(process.env, { REGION: str(), FLAG: str({ default: "" }) });`,
};
for (const [library, app] of Object.entries(SCHEMAS)) {
  // Jest cannot require the libraries that are only ES modules.
  let runners = library.startsWith("Zod") ? SIX : ["node:test, newest", "bun", "deno"];
  // It is installed beside the oldest tools.
  if (library === "Yup") runners = ["node:test, oldest"];
  under(runners, `a read through a schema is the project's: ${library}`, {
    files: { "testenv.toml": "", "app.cjs": app, "schema.cjs": `${ZOD} exports.schema = z.object(${FIELDS});` },
    env: { REGION: "eu", NEVER_READ: "1" },
    tests: { a: 'test("t", () => { require("./app.cjs"); });' },
    command: "testenv audit -- RUN",
    then: gives(
      "UNDECLARED  REGION  (from the environment, read at app.cjs:2)",
      "MISSING     FLAG  (not set, read at app.cjs:2)",
    ),
  });
}

under(["bun"], "a read of Bun.env through a schema is the project's", {
  files: { "testenv.toml": "", "app.cjs": `${ZOD}\nz.object(${FIELDS}).parse(Bun.env);` },
  env: { REGION: "eu" },
  tests: { a: 'test("t", () => { require("./app.cjs"); });' },
  command: "testenv audit -- RUN",
  shows: [/UNDECLARED +REGION.*app\.cjs:2/, /MISSING +FLAG.*app\.cjs:2/],
});

under(["node:test"], "what a dependency's own schema misses is no finding", {
  files: {
    "testenv.toml": "",
    "node_modules/client/index.js": `${ZOD} z.object({ FLAG: z.string().optional() }).parse(process.env);`,
  },
  tests: { a: 'test("t", () => { require("client"); });' },
  command: "testenv audit -- RUN",
  hides: [/FLAG/],
});

under(SIX, "a copy is never an all-clear, and there is no noise", {
  files: { "testenv.toml": "" },
  env: { npm_package_name: "a" },
  tests: {
    a: `test("t", () => {
  void [{ ...process.env }, process.env[undefined], process.env[{}], process.env.npm_package_name, process.env.npm_other];
});`,
  },
  command: "testenv audit --strict -- RUN",
  shows: [/audit:\nThis audit may be incomplete/],
});

under(SIX, "a complete config gets one line", {
  files: { "testenv.toml": 'A = "1"\nleaks = "error"\n"*_URL" = { hosts = "localhost" }' },
  tests: {
    a: 'test("t", () => { console.log({ a: 1 }); assert.equal(process.env.A, "1"); require("node:os").tmpdir(); });',
  },
  command: "testenv audit --strict -- RUN",
  then: (_, output) =>
    assert.deepEqual(auditOf(output), ["testenv: audit: your config declares every variable that the tests read."]),
});

/** One runner for each kind of `process.env`. */
const ENVIRONMENTS = ["bun", "deno", "node:test", "jest"];

under(ENVIRONMENTS, "a copy and a child process are no read of each name, and are mentioned", {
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
under(ENVIRONMENTS, "a copy is no read of the name that happens to be listed last", {
  files: { "testenv.toml": Array.from({ length: 60 }, (_, at) => `NAME_${at} = "1"`).join("\n") },
  tests: { a: 'test("t", () => { void { ...process.env }; });\n'.repeat(3) },
  command: "testenv audit -- RUN",
  then: (_, output) => assert.equal(output.match(/UNUSED +NAME_/g).length, 60, output),
});

under(ENVIRONMENTS, "a read of the name that happens to be listed first still counts", {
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

under(ENVIRONMENTS, "a read by settings is the project's", {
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
  const command = "deno run --allow-env --allow-read --allow-run npm:@testenv/core audit --";
  assertStopped(await deno.run(`${command} ${deno.serial}`), "--allow-write=/tmp");
});

under(ENVIRONMENTS, "a default for a variable does not hide that the shell's value is read", {
  files: { "testenv.toml": "", "test/defaults.cjs": 'process.env.REGION = process.env.REGION || "us";' },
  env: { REGION: "eu" },
  tests: { a: 'test("t", () => { require("./test/defaults.cjs"); });' },
  command: "testenv audit -- RUN",
  then: gives("UNDECLARED  REGION  (from the environment, read at test/defaults.cjs:1)"),
});

under(ENVIRONMENTS, "a look at the names alone is no all-clear", {
  files: { "testenv.toml": "", "app.cjs": 'Object.keys(process.env).includes("REGION");' },
  tests: { a: 'test("t", () => { require("./app.cjs"); });' },
  command: "testenv audit -- RUN",
  // Deno makes a copy to list the names.
  shows: [/may be incomplete.*(a list of the variables' names|a copy of the environment) \(app.cjs:1\)/],
});

under(["node:test", "vitest forks", "jest", "mocha"], "a worker thread is no all-clear", {
  files: {
    "testenv.toml": "",
    "app.cjs": 'module.exports = new (require("node:worker_threads").Worker)("process.env.REGION", { eval: true });',
  },
  tests: { a: 'test("t", () => new Promise((done) => require("./app.cjs").on("exit", () => done())));' },
  command: "testenv audit -- RUN",
  shows: [/may be incomplete.*a worker thread \(app.cjs:1\)/],
});

// Line 3 of the built file is line 8 of its source.
const SOURCE_MAP = btoa(JSON.stringify({ version: 3, sources: ["app.src.js"], names: [], mappings: ";;AAOA" }));
const BUILT = {
  "testenv.toml": "",
  "app.src.js": "",
  "app.cjs":
    `\n\nexports.read = () => process.env.OUTSIDE;\n//# sourceMappingURL=data:application/json;base64,${SOURCE_MAP}`,
};

for (const [options, place] of [["--enable-source-maps", "app.src.js:8"], ["", "app.cjs:3"]]) {
  under(versionsOf("node:test"), `a read is placed at ${place} with NODE_OPTIONS="${options}"`, {
    files: BUILT,
    env: { OUTSIDE: "made-up", NODE_OPTIONS: options },
    tests: { a: 'test("t", () => { require("./app.cjs").read(); });' },
    command: "testenv audit -- RUN",
    then: gives(`UNDECLARED  OUTSIDE  (from the environment, read at ${place})`),
  });
}

under(SIX, "a read is placed in the project however deep in a dependency it is", {
  files: {
    "testenv.toml": "",
    "app.cjs": 'exports.read = () => [require("deep").read(40)];',
    "node_modules/deep/index.js": "exports.read = (left) => left ? [exports.read(left - 1)] : process.env.OUTSIDE;",
  },
  env: { OUTSIDE: "made-up" },
  tests: { a: 'test("t", () => { require("./app.cjs").read(); });' },
  command: "testenv audit -- RUN",
  then: gives("UNDECLARED  OUTSIDE  (from the environment, read at app.cjs:1)"),
});

under(versionsOf("node:test"), "a read in generated code is placed where that code was called", {
  files: {
    "testenv.toml": "",
    "app.cjs": 'exports.read = () => require("node:vm").runInThisContext("() => process.env.OUTSIDE")();',
  },
  env: { OUTSIDE: "made-up" },
  tests: { a: 'test("t", () => { require("./app.cjs").read(); });' },
  command: "testenv audit -- RUN",
  then: gives("UNDECLARED  OUTSIDE  (from the environment, read at app.cjs:1)"),
});
