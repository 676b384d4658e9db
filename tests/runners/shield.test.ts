// The config wins over the project's env files, whoever reads them. tests/shield has the rules on generated files.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { project } from "../support/project.ts";
import { sees, SIX, suite, under, versionsOf } from "../support/runners.ts";

const DEV =
  "# Mine.\r\nPAY=sk_live_madeUp\r\nDB=pg://localhost/dev\r\nEMPTY=live\r\nAPI=http://live.invalid\r\nOTHER=kept\r\n";
const CONFIG = 'PAY = { unset = true }\nDB = "pg://localhost/test"\nEMPTY = ""\nAPI = { hosts = "localhost" }';
const FILES = { ".env": DEV, "testenv.toml": CONFIG };
const SHOWN = "# Mine.\r\nDB=pg://localhost/test\r\nEMPTY=\r\nOTHER=kept\r\n";
const VALUES = { PAY: null, DB: "pg://localhost/test", EMPTY: "", API: null, OTHER: "kept" };
const ALL = [...versionsOf(...SIX), "bun --isolate", "vitest threads", "node:test --import"];

const READS = `const fs = require("node:fs"), path = require("node:path"), shown = ${JSON.stringify(SHOWN)};
require("dotenv-expand").expand(require("dotenv").config({ override: true, quiet: true }));
${sees(VALUES)}
test("every way to read the file", async () => {
  for (const target of [".env", path.resolve(".env"), require("node:url").pathToFileURL(".env"), "sub/../.env", "linked/.env"]) {
    assert.equal(fs.readFileSync(target, "utf8"), shown);
  }
  assert.equal(String(fs.readFileSync(".env")), shown);
  assert.equal(atob(fs.readFileSync(".env", { encoding: "base64" })), shown);
  assert.equal(await fs.promises.readFile(".env", "utf8"), shown);
  assert.equal(String(await require("node:util").promisify(fs.readFile)(".env")), shown);
  if (globalThis.Bun) assert.equal(await Bun.file(".env").text(), shown);
  if (globalThis.Deno) assert.deepEqual([await Deno.readTextFile(".env"), new TextDecoder().decode(Deno.readFileSync(".env"))], [shown, shown]);
  process.loadEnvFile?.();
  assert.equal(process.env.PAY, undefined);
});
test("a descriptor, a sample and a fixture have the real text", () => {
  const bytes = new Uint8Array(1000), descriptor = fs.openSync(".env", "r"), size = fs.readSync(descriptor, bytes, 0, 1000, 0);
  fs.closeSync(descriptor);
  assert.equal(size, ${DEV.length});
  for (const file of [".env.example", ".env.json", "sub/.env"]) assert.equal(fs.readFileSync(file, "utf8"), "PAY=own");
  assert.throws(() => fs.readFileSync("sub/none/.env"), { code: "ENOENT" });
});
test("a test's own value stands", () => withEnv({ PAY: "own" }, () => {
  require("dotenv").config({ override: true, quiet: true });
  assert.equal(process.env.PAY, "own");
}));`;

under(ALL, "no reader sees a conflicting line", {
  files: { ...FILES, ".env.example": "PAY=own", ".env.json": "PAY=own", "sub/.env": "PAY=own" },
  tests: { a: READS, b: READS },
  command: "ln -s . linked && RUN a.test.*js b.test.*js",
  hides: [/madeUp/],
});

under(["node:test", "vitest forks", "bun", "deno"], "nor does one that is imported by name", {
  files: FILES,
  tests: {
    a: `import { readFileSync } from "node:fs"; import { readFile } from "node:fs/promises";
test("t", async () => assert.deepEqual([readFileSync(".env", "utf8"), await readFile(".env", "utf8")], Array(2).fill(${
      JSON.stringify(SHOWN)
    })));`,
  },
});

const PRINT = `console.log(JSON.stringify(${JSON.stringify(Object.keys(VALUES))}.map((name) => process.env[name])));`;
const PRINTED = JSON.stringify(Object.values(VALUES));
const CHILDREN = {
  "child.cjs": `require("dotenv").config({ override: true, quiet: true }); ${PRINT}`,
  "print.cjs": PRINT,
  "sub/.env": "PAY=sk_live_madeUp",
};
const COMMANDS = [
  "node child.cjs",
  "bun child.cjs",
  "bun print.cjs",
  "node --env-file=.env print.cjs",
  "node -r dotenv/config print.cjs",
];

under([...SIX, "node:test, newest"], "a program that a test starts is shielded too", {
  files: { ...FILES, ...CHILDREN },
  env: { DOTENV_CONFIG_QUIET: "true" },
  tests: {
    a: `const run = (line, options) => execFileSync("sh", ["-c", line], { encoding: "utf8", ...options }).trim();
for (const line of ${JSON.stringify(COMMANDS)}) test(line, () => assert.equal(run(line), '${PRINTED}'));
test("in a fixture's folder", () => assert.equal(run("bun -p process.env.PAY", { cwd: "sub" }), "sk_live_madeUp"));
test("with a value of its own", () => assert.equal(run("PAY=sk_live_madeUp bun -p process.env.PAY"), "sk_live_madeUp"));
test("with no permission", () => {
  const flag = run("node -v").startsWith("v20") ? "--experimental-permission" : "--permission";
  assert.equal(run("node --no-warnings " + flag + " -p 1"), "1");
});`,
  },
});

test("so is a program under the command, which keeps the user's own flags", async () => {
  const made = project({ ...FILES, ...CHILDREN, "testenv.toml": `${CONFIG}\nNODE_OPTIONS = "--title=mine"` });
  for (const line of COMMANDS) {
    assert.equal(
      (await made.ok(`testenv -- ${line}`, { env: { DOTENV_CONFIG_QUIET: "true" } })).output,
      `${PRINTED}\n`,
      line,
    );
  }
  const twice = await made.ok(
    "testenv -- testenv -- node --require @testenv/core/setup -p 'process.title + process.env.NODE_OPTIONS'",
  );
  assert.match(twice.output, /^mine--import=\S+ --title=mine\n$/);
  assert.doesNotMatch((await made.ok("testenv -- env && testenv export --format json")).output, /madeUp/);
});

under(["bun", "bun --isolate"], "Bun's workers have the config's values, and are shielded", {
  files: {
    ...FILES,
    "web.cjs": 'require("dotenv").config({ override: true, quiet: true }); postMessage({ ...process.env });',
    "thread.cjs": `require("dotenv").config({ override: true, quiet: true });
require("node:worker_threads").parentPort.postMessage({ ...process.env });`,
  },
  tests: {
    a: `import { Worker as Thread } from "node:worker_threads";
const check = (env) => assert.equal(JSON.stringify(${
      JSON.stringify(Object.keys(VALUES))
    }.map((name) => env[name])), '${PRINTED}');
test("web", async () => check((await new Promise((done) => new Worker("./web.cjs").onmessage = done)).data));
test("thread", async () => check(await new Promise((done, fail) => new Thread("./thread.cjs").on("message", done).on("error", fail))));`,
  },
});

const CHANGES = `const fs = require("node:fs");
const changed = () => Object.entries({ ...require("dotenv").parse(fs.readFileSync(".env")), PORT: 1 }).map((pair) => pair.join("=")).join("\\n");`;
const MENDED =
  "PAY=sk_live_madeUp\r\nDB=pg://localhost/dev\r\nEMPTY=live\r\nAPI=http://live.invalid\r\nOTHER=kept\nPORT=1";
const WRITES = {
  "a write, and then a child":
    `fs.writeFileSync(".env", changed()); assert.equal(String(execFileSync("node", ["child.cjs"])).trim(), '${PRINTED}');`,
  "a stream": 'const text = changed(); await new Promise((done) => fs.createWriteStream(".env").end(text, done));',
  "a rename": 'fs.writeFileSync("new", changed()); fs.renameSync("new", ".env");',
};
for (const name of [...SIX, "vitest threads", "bun --isolate"]) {
  test(`a file that is parsed, changed and written loses no line [${name}]`, async () => {
    for (const write of Object.values(WRITES)) {
      const made = suite(name, { ...FILES, ...CHILDREN }, { a: `${CHANGES}\ntest("t", async () => { ${write} });` });
      await made.ok(made.serial);
      assert.equal(made.read(".env"), MENDED, write);
    }
  });
}

test("a write is mended before the process can be killed, and a copy is whole", async () => {
  const script = `${CHANGES} fs.writeFileSync(".env.bak", fs.readFileSync(".env")); fs.writeFileSync(".env", changed());
process.kill(process.pid, "SIGKILL");`;
  const made = project({ ...FILES, "a.cjs": script });
  await made.run("node --require @testenv/core/setup a.cjs");
  assert.deepEqual([made.read(".env"), made.read(".env.bak")], [MENDED, DEV]);
});

under(["bun"], "Bun's own way to write a file back keeps its bytes", {
  files: FILES,
  tests: {
    a: 'test("t", async () => { await Bun.write(".env", await Bun.file(".env").bytes()); process.kill(process.pid, "SIGKILL"); });',
  },
  fails: true,
  then: (made) => assert.equal(made.read(".env"), DEV),
});

under(["node:test", "jest"], "a file that a test writes without reading it is left alone", {
  files: FILES,
  tests: {
    a: `const fs = require("node:fs");
test("t", () => { fs.writeFileSync(".env", "PAY=own"); assert.equal(fs.readFileSync(".env", "utf8"), "PAY=own"); });`,
  },
  then: (made) => assert.equal(made.read(".env"), "PAY=own"),
});

for (
  const [name, mock] of [["jest", "jest"], ["vitest forks", '(await import("vitest")).vi'], [
    "bun",
    '(await import("bun:test"))',
  ]]
) {
  under([name], "a test's mock of fs is not overruled", {
    files: FILES,
    tests: {
      a: `const fs = require("node:fs"), dotenv = require("dotenv");
test("t", async () => {
  const spy = ${mock}.spyOn(fs, "readFileSync");
  assert.equal(fs.readFileSync(".env", "utf8"), ${JSON.stringify(SHOWN)});
  spy.mockReturnValue("PAY=mocked");
  assert.equal(dotenv.parse(fs.readFileSync(".env")).PAY, "mocked");
  assert.equal(spy.mock.calls.filter(([path]) => path === ".env").length, 2);
  spy.mockRestore();
  assert.equal(fs.readFileSync(".env", "utf8"), ${JSON.stringify(SHOWN)});
});`,
    },
  });
}

for (const [name, flag] of [["jest", "--globalSetup"], ["node:test, newest", "--test-global-setup"]]) {
  under([name], "a global setup's loader brings in nothing that inherit does not allow", {
    files: {
      "testenv.toml": 'inherit = ["LISTED"]',
      ".env": "PAY=made-up\nLISTED=1\nDEBUG=1",
      "global.cjs": `module.exports = () => { require("dotenv").config({ quiet: true }); process.env.DEBUG = "1"; };
module.exports.globalSetup = module.exports;`,
    },
    tests: { a: sees({ PAY: null, LISTED: "1", DEBUG: "1" }) },
    command: `RUN ${flag} ./global.cjs`,
  });
}

const IN_PACKAGE = (name) =>
  `require("dotenv").config({ path: "packages/${name}/.env", quiet: true }); ${
    sees({ PAY: null, OWN: name })
  } test("tidies", () => { delete process.env.OWN; });`;
under(
  ["node:test", "jest", "vitest forks", "deno", "bun", "bun --isolate"],
  "the files of each test's package are shielded",
  {
    files: {
      "testenv.toml": CONFIG,
      ...Object.fromEntries(["one", "two"].flatMap((name) => [
        [`packages/${name}/package.json`, `{ "name": "${name}" }`],
        [`packages/${name}/.env`, `PAY=live\nOWN=${name}`],
      ])),
    },
    tests: { "packages/one/src/a": IN_PACKAGE("one"), "packages/two/b": IN_PACKAGE("two") },
  },
);

const PACKAGE = { "testenv.toml": CONFIG, "packages/one/package.json": "{}", "packages/one/.env": "OWN=one\nPAY=live" };
under(["mocha"], "a line that a module loads before its package is known stops the run", {
  files: PACKAGE,
  tests: { "packages/one/a": IN_PACKAGE("one") },
  fails: true,
  shows: [/packages.one.\.env:2: Cannot run packages.one.a\.test\.mjs: a module has loaded PAY/],
  hides: [/live/, /sees/],
});

under(["mocha"], "a package whose conflicting line no module has loaded is shielded from then on", {
  files: PACKAGE,
  tests: {
    "packages/one/a": `test("t", () => { require("dotenv").config({ path: "packages/one/.env", quiet: true }); });
${sees({ PAY: null, OWN: "one" })}`,
  },
});

under(["jest"], "the shield holds on to no sandbox", {
  files: FILES,
  tests: { a: `require("dotenv").config({ quiet: true }); ${sees(VALUES)}`, b: sees({ PAY: null }) },
  command: "RUN --detectLeaks",
});

test("loadEnv() shields the files until it is restored", async () => {
  const script =
    `const read = () => require("node:fs").readFileSync(".env", "utf8"), before = JSON.stringify(process.env);
const loaded = require("@testenv/core").loadEnv(), during = read();
loaded.restore();
console.log(JSON.stringify([during, read(), JSON.stringify(process.env) === before]));`;
  assert.deepEqual(JSON.parse((await project({ ...FILES, "a.cjs": script }).ok("node a.cjs")).stdout), [
    SHOWN,
    DEV,
    true,
  ]);
});

test("with no conflict nothing is installed, whatever is in a file that the config does not name", async () => {
  const probe =
    'console.log(require("node:util").types.isProxy(require("node:fs").readFileSync), process.env.NODE_OPTIONS);';
  const made = project({
    "testenv.toml": `env_files = [".env.test"]\n${CONFIG}`,
    ".env.test": "KEY=\"one\ntwo\"\nPASS='pa$$word'",
    ".env": 'DB=pg://localhost/test\nAPI=http://localhost\nOPEN="quote\n\0\nstray',
    ".env.example": DEV,
    "a.cjs": probe,
  });
  fs.mkdirSync(`${made.root}/.env.folder`);
  assert.equal(
    (await made.ok("mkfifo .env.pipe && node --require @testenv/core/setup a.cjs")).output,
    "false undefined\n",
  );
  made.write(".env", "DB=pg://localhost/dev");
  assert.equal((await made.ok("node --require @testenv/core/setup a.cjs")).output, "true undefined\n");
});

under([...SIX, "node:test --import"], "with no config, no test runs", {
  tests: { a: 'test("t", () => record("ran"));' },
  fails: true,
  shows: [/No config found/],
  then: (made) => assert.deepEqual(made.records(), {}),
});

test("with no config, the command stops, a plain script is silent, and the API warns", async () => {
  const made = project({});
  for (const line of ["testenv", "testenv -- true", "testenv export --format json"]) {
    assert.match((await made.run(line)).stderr, /^testenv: error: No config found/);
  }
  assert.equal((await made.ok("node --require @testenv/core/setup -p 1")).output, "1\n");
  assert.match(
    (await made.ok(`node -p 'require("@testenv/core").resolveEnv().warnings[0]'`)).output,
    /^No config found/,
  );
});
