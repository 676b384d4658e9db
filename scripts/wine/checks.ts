// What scripts/wine.ts runs. npm's launchers do not work in Wine's cmd.exe, so each program is named by its file.
import assert from "node:assert/strict";

export interface Outcome {
  code: number | null;
  output: string;
}

/** What one test file, or one program, saw. */
interface Seen {
  system: string;
  homedir: string;
  args: string[];
  env: Record<string, string | undefined>;
}

export interface Check {
  title: string;
  files: Record<string, string>;
  /** For node.exe. */
  args: string[];
  env?: Record<string, string>;
  exitCode?: number;
  verify(result: { output: string; records: Seen[]; exists(windowsPath: string): boolean }): void;
}

const TESTENV = "../node_modules/@testenv/core/npm/dist/bin.cjs";
const NODE_TEST = ["--require", "@testenv/core/setup", "--test", "--test-concurrency=2"];

// The names are asked for in upper case, whatever their case in the config or the shell.
const RECORD = `const names = "GREETING KEPT GONE AWS_ID BUILT DB HOME USERPROFILE TESTENV_WORKER_ID TESTENV_RUN_ID";
require("node:fs").writeFileSync(__filename + ".record", JSON.stringify({
  system: process.platform,
  homedir: require("node:os").homedir(),
  args: process.argv.slice(2),
  env: Object.fromEntries(names.split(" ").map((name) => [name, process.env[name]])),
}));`;

// Each waits for the other, so that they cannot share a worker.
const MEET = `const { existsSync } = require("node:fs");
const end = Date.now() + 60_000;
while (!["a", "b"].every((name) => existsSync(name + ".test.cjs.record"))) {
  if (Date.now() > end) throw new Error("The other file did not start.");
  await new Promise((resolve) => setTimeout(resolve, 50));
}`;

function twoFiles(header: string): Record<string, string> {
  const text = `${header}\n${RECORD}\ntest("meets", async () => { ${MEET} });`;
  return { "a.test.cjs": text, "b.test.cjs": text };
}

const NODE_HEADER = 'const { test, describe } = require("node:test");';
const WAYS: { name: string; files: Record<string, string>; args: string[]; ids: string[] }[] = [
  { name: "node:test", files: twoFiles(NODE_HEADER), args: NODE_TEST, ids: ["1", "2"] },
  {
    name: "Jest",
    files: {
      ...twoFiles(""),
      "jest.config.cjs": `module.exports = require("@testenv/core/jest")
  .withTestenv({ transform: {}, testRegex: "test.cjs$", testTimeout: 90_000 });`,
    },
    args: ["../node_modules/jest/bin/jest.js", "--maxWorkers=2", "--no-cache"],
    ids: ["1", "2"],
  },
  { name: "testenv -- node", files: { "a.cjs": RECORD }, args: [TESTENV, "--", "node", "a.cjs"], ids: ["1"] },
];

const underEachWay = WAYS.flatMap(({ name, files, args, ids }): Check[] => [{
  title: `names in any case, worker ids and the run's id [${name}]`,
  files: {
    ...files,
    "testenv.toml": `greeting = "config"
Kept = { value = "config", skip_if_set = true }
gone = { unset = true }
"aws_*" = { unset = true }
BUILT = { value = "{GREETING}-{kept}", transform = true }
DB = { value = "db_{TESTENV_WORKER_ID}", transform = true }`,
  },
  args,
  env: { Greeting: "shell", KEPT: "shell", Gone: "shell", Aws_Id: "shell" },
  verify({ records }): void {
    assert.deepEqual(records.map(({ env }) => env.TESTENV_WORKER_ID).sort(), ids);
    for (const { system, env } of records) {
      assert.equal(system, "win32");
      assert.deepEqual(
        [env.GREETING, env.KEPT, env.GONE, env.AWS_ID, env.BUILT, env.DB],
        ["config", "shell", undefined, undefined, "config-shell", `db_${env.TESTENV_WORKER_ID}`],
      );
      assert.ok(env.TESTENV_RUN_ID, "there is no run id");
      assert.equal(env.TESTENV_RUN_ID, records[0].env.TESTENV_RUN_ID);
    }
  },
}, {
  title: `temp_dir on HOME [${name}]`,
  files: { ...files, "testenv.toml": "HOME = { temp_dir = true }" },
  args,
  verify({ records, exists }): void {
    assert.equal(new Set(records.map(({ homedir }) => homedir)).size, ids.length);
    for (const { homedir, env } of records) {
      assert.deepEqual([env.HOME, env.USERPROFILE], [homedir, homedir]);
      const [, temp] = /^(.*)\\testenv/.exec(homedir) ?? assert.fail(`${homedir} is not ours`);
      assert.ok(exists(temp), `${temp} cannot be seen from outside`);
      assert.ok(!exists(homedir), `${homedir} is left`);
    }
  },
}, {
  title: `a hosts guard stops the run [${name}]`,
  files: { ...files, "testenv.toml": '"*_URL" = { hosts = ["localhost"] }' },
  args,
  env: { Database_Url: "postgres://db.invalid/app" },
  exitCode: 1,
  verify({ output, records }): void {
    assert.match(output, /Database_Url .*names the host db\.invalid/i);
    assert.deepEqual(records, []);
  },
}]);

const BATCH_FILES = {
  "testenv.toml": 'GREETING = "config"',
  "a.cjs": RECORD,
  "node_modules/.bin/tool.cmd": "@node a.cjs %*\r\n",
};

function argumentsStayText(kind: string, texts: string[]): Check {
  return {
    title: `a batch file gets ${kind} as text`,
    files: BATCH_FILES,
    args: [TESTENV, "--", "tool", ...texts],
    verify({ records }): void {
      assert.deepEqual(records.map(({ args, env }) => [args, env.GREETING]), [[texts, "config"]]);
    },
  };
}

// Wine expands what %* gives once more, so no "%" gets through a batch file. tests/cli/find_command.test.ts covers it.
const ofBatchFiles: Check[] = [
  argumentsStayText("spaces and backslashes", ["two words", "", "C:\\my repo\\"]),
  argumentsStayText("operators", ["a&b", "a|b", "a>b", "(a)", "!GREETING!"]),
  argumentsStayText("carets", ["a^b"]),
  argumentsStayText("quotes", ['a&"b', 'say "hi"']),
  {
    title: "a batch file gives its exit code",
    files: { ...BATCH_FILES, "my tools/fail.bat": "@exit 1\r\n" },
    args: [TESTENV, "--", "my tools/fail"],
    exitCode: 1,
    verify: ({ output }) => assert.equal(output, ""),
  },
  {
    title: "a batch file is refused a line end",
    files: BATCH_FILES,
    args: [TESTENV, "--", "tool", "a\nb"],
    exitCode: 2,
    verify({ output, records }): void {
      assert.match(output, /Cannot pass a line end/);
      assert.deepEqual(records, []);
    },
  },
  {
    title: "a batch file in the current folder is not found",
    files: { ...BATCH_FILES, "here.cmd": "@node a.cjs\r\n" },
    args: [TESTENV, "--", "here"],
    exitCode: 127,
    verify({ output, records }): void {
      assert.match(output, /Command not found/);
      assert.deepEqual(records, []);
    },
  },
];

export const CHECKS: Check[] = [...underEachWay, ...ofBatchFiles, {
  // Vite itself does not start under Wine, so the plugin's hooks are called as it would call them.
  title: "the Vitest plugin gives Vite a path with forward slashes",
  files: {
    "testenv.toml": "",
    "main.cjs": `const plugin = require("@testenv/core/vitest")(), config = { env: {}, server: { fs: { allow: [] } } };
plugin.config.handler(config);
plugin.configResolved(config);
console.log(config.server.fs.allow[0]);`,
  },
  args: ["main.cjs"],
  env: { VITEST: "true" },
  verify: ({ output }) => assert.match(output, /^[A-Z]:\/[^\\]*\/setup\.mjs\s*$/),
}, {
  // A thread's process.env tells upper from lower case, unlike the main thread's.
  title: "{PATH} is Path in a worker thread that imports the setup",
  files: {
    "testenv.toml": 'BUILT = { value = "bin;{PATH}", transform = true }',
    "main.cjs": `const { PATH } = process.env;
delete process.env.PATH;
process.env.Path = PATH;
new (require("node:worker_threads").Worker)("./thread.cjs");`,
    "thread.cjs": `require("node:assert").equal(process.env.PATH, undefined);
require("@testenv/core/setup");\n${RECORD}`,
  },
  args: ["main.cjs"],
  verify: ({ records }) => assert.match(records[0].env.BUILT ?? "", /^bin;.*\\system32/i),
}, {
  title: "isolateEnv keeps concurrent tests apart, with names in any case",
  files: {
    "testenv.toml": 'MODE = "config"',
    "a.test.cjs": `${NODE_HEADER}
const assert = require("node:assert/strict"), { isolateEnv } = require("@testenv/core");
describe("modes", { concurrency: true }, () => {
  for (const mode of ["offline", "slow"]) {
    test(mode, async () => {
      await isolateEnv({ mode }, async () => {
        process.env.Written = mode;
        await new Promise((resolve) => setTimeout(resolve, 50));
        assert.deepEqual([process.env.MODE, process.env.Mode, process.env.WRITTEN], [mode, mode, mode]);
      });
      assert.deepEqual([process.env.mode, process.env.Written], ["config", undefined]);
    });
  }
});`,
  },
  args: NODE_TEST,
  verify: ({ output }) => assert.match(output, /pass 2/),
}, {
  title: "the audit, with names in any case",
  files: {
    "testenv.toml": 'REGION = "eu"\nOLD = "1"',
    "a.test.cjs": `${NODE_HEADER}
test("reads", () => void [process.env.region, process.env.AWS_PROFILE, process.env.FEATURE_X, process.env.Path]);`,
  },
  args: [TESTENV, "audit", "--", "node", ...NODE_TEST],
  env: { Aws_Profile: "dev" },
  verify({ output }): void {
    const findings = Array.from(output.matchAll(/^ {2}(UNDECLARED|MISSING|UNUSED) +(\w+) .* (\S+)\)/gm));
    assert.deepEqual(findings.map(([, kind, name, place]) => [kind, name.toUpperCase(), place]), [
      ["UNDECLARED", "AWS_PROFILE", "a.test.cjs:2"],
      ["MISSING", "FEATURE_X", "a.test.cjs:2"],
      ["UNUSED", "OLD", "testenv.toml:2"],
    ]);
  },
}];
