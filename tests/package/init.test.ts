import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { project } from "../support/project.ts";
import { probes, suite } from "../support/runners.ts";

const manifest = (fields) => ({ "package.json": JSON.stringify(fields, null, 2) });
const contents = ({ root, read }) =>
  fs.readdirSync(root, { recursive: true }).filter((name) => fs.statSync(path.join(root, name)).isFile()).sort()
    .map((name) => [name, read(name)]);
const scripts = (all) => manifest({ scripts: all });
const check = (values) =>
  `require("node:assert").deepEqual(${JSON.stringify(Object.keys(values))}.map((name) => process.env[name] ?? null), ${
    JSON.stringify(Object.values(values))
  });`;
const wants = (values) => `test("sees", () => { ${check(values)} });`;
const ADD = `echo 'ADDED = "1"' >> testenv.toml`;

/** Runs init twice, of which the second run must change nothing, and gives what the first printed. */
async function init(made, options) {
  const { stdout } = await made.ok("testenv init", options), written = contents(made);
  await made.ok("testenv init", options);
  assert.deepEqual(contents(made), written);
  return stdout;
}

for (
  const [runner, files, command] of [
    ["bun", { "bunfig.toml": "# mine\n[test]\ncoverage = false\n" }, "bun test"],
    ["deno", { "deno.json": "{}" }, "deno test --allow-env --allow-read=. --allow-write=. --no-check"],
    ["node:test", manifest({ scripts: { test: "node --test", other: "node --test" } }), "npm test"],
    ["vitest forks", scripts({ test: "vitest run" }), "vitest run"],
    ["jest", manifest({ scripts: { test: "jest" } }), "jest"],
    ["mocha", scripts({ test: "mocha" }), "mocha a.test.mjs"],
  ]
) {
  test(`after init, a test under ${runner} sees a new variable`, async () => {
    const made = suite(runner, { ...files, ".env": "FROM_FILE=hidden", ".env.production": "LIVE=1" }, probes(["a"]), {
      files: {},
    });
    assert.match((await made.ok("testenv init")).stdout, /\nCheck it with: .*@testenv\/core && .+\n$/);
    const written = contents(made);
    await made.ok("testenv init");
    assert.deepEqual(contents(made), written);
    const config = made.read("testenv.toml");
    assert.ok(config.includes(".env.production") && !config.includes("hidden"));
    assert.ok(fs.existsSync(path.join(made.root, /^#:schema (.*)/.exec(config)[1])));

    made.write("testenv.toml", `${config}ADDED = "yes"\n`);
    assert.doesNotMatch((await made.ok(command)).output, /testenv:/);
    const { ADDED, FROM_FILE, LIVE } = made.records().a;
    assert.deepEqual([ADDED, FROM_FILE, LIVE], ["yes", runner === "bun" ? "hidden" : undefined, undefined]);
  });
}

test("init hides no config, and prints the line for code that it cannot be sure of", async () => {
  const made = project({
    "vitest.config.ts": 'export { default } from "@ours/config";',
    "pytest.ini": "[pytest]\nenv = A=1",
  });
  const before = contents(made);
  assert.match((await made.ok("testenv init")).stdout, /pytest\.ini[^]*vitest\.config\.ts[^]*plugins: \[testenv\(\)\]/);
  assert.deepEqual(contents(made), before);
});

test("init below another config extends it", async () => {
  const made = project({ "testenv.toml": "A = 1", "api/package.json": "{}" });
  assert.match((await made.ok("testenv init", { cwd: "api" })).stdout, /Found no test runner/);
  assert.equal((await made.ok("testenv export --format dotenv", { cwd: "api" })).stdout, "A=1\n");
});

test("init loads no env file that the tests did not", async () => {
  const made = project({
    ...scripts({ test: "DB=test-db jest" }),
    ".env": "NODE_ENV=development\nDB=dev-db\nOTHER=1",
    ".env.test": "OTHER=2",
    "a.test.js": wants({ DB: "test-db", NODE_ENV: "test", OTHER: null }),
  });
  await made.ok("npm test && testenv init && npm test");
});

for (const set of ["current", "oldest"]) {
  test(`init lists the files that Bun loads, and the shell still wins [${set}]`, async () => {
    const made = project({
      ...scripts({ test: "C=shell bun test" }),
      ".env": 'NODE_ENV=development\nA=env\nB=env\nC=env\nHOST=db # a note\nURL="pg://${HOST}"',
      ".env.test": "B=test\nE=test",
      ".env.test.local": "E=local",
      ".env.local": "D=local",
      "a.test.js":
        'test("t", () => console.log("SAW", ...["NODE_ENV", "A", "B", "C", "D", "E", "URL"].map((name) => process.env[name])));',
    }, set);
    const run = async () => (await made.ok("npm test")).output.match(/SAW.*|testenv:.*/g);
    const before = await run();
    assert.match(await init(made), /Wired up Bun/);
    assert.deepEqual(await run(), before);
  });
}

test("init lists no file that Bun reads in another way, does not load, or loads alone", async () => {
  for (
    const [files, says] of [
      [{ ...scripts({ test: "bun test" }), ".env": "A=1\nB=pa$word" }, /Wired up Bun/],
      [{ ...scripts({ test: "bun test", e2e: "playwright test" }), ".env": "A=1" }, /Wired up Bun/],
      [{ ...scripts({ test: "bun test --env-file=.env.ci" }), ".env": "A=1" }, /--env-file loads \(\.env\.ci\)/],
      [{ "bunfig.toml": "env = false\n", ".env": "A=1" }, /Wired up Bun/],
    ]
  ) {
    const made = project(files);
    assert.match(await init(made), says);
    assert.doesNotMatch(made.read("testenv.toml"), /^env_files/m);
  }
});

test("init shows what can move, copies no secret, and each suggestion works", async () => {
  const SET = "TZ=UTC API_TOKEN=hunter2 CACHE=redis://localhost:6379 QUEUE=redis://live.example";
  const made = project({
    ...scripts({
      test: `cross-env ${SET} STAGE='a b' mocha -r dotenv/config unit`,
      "test:db": `export STAGE='a b' && NODE_OPTIONS=--no-warnings ${SET} ONLY_HERE=1 mocha -r dotenv/config`,
      build: "MINIFY=1 tsc",
    }),
    ".env": "DATABASE_URL=postgres://me:hunter2@live.example/app\nSITE=https://example.com",
  });
  const printed = await init(made), config = made.read("testenv.toml");
  assert.match(printed, /dotenv\/config loads \(\.env\)[^]*TZ, API_TOKEN, CACHE, QUEUE, STAGE\)/);
  assert.doesNotMatch(printed + config, /hunter2|live\.example|MINIFY|ONLY_HERE|SITE|NODE_OPTIONS/);
  assert.equal((await made.ok("testenv export --format dotenv")).stdout.trim(), "");

  made.write("testenv.toml", config.replace(/^# (?=\w+ = )/gm, ""));
  const env = { API_TOKEN: "t", QUEUE: "redis://localhost" };
  assert.match((await made.run("testenv", { env })).stderr, /DATABASE_URL.*live\.example/);
  const local = { ...env, DATABASE_URL: "postgres://localhost/a" };
  assert.equal(
    (await made.ok("testenv -- printenv TZ STAGE DATABASE_URL", { env: local })).stdout,
    "UTC\na b\npostgres://localhost/a\n",
  );
});

test("init suggests dotenv-cli's files so that the same one wins", async () => {
  const made = project(scripts({ test: "dotenv -e .env.test -e .env -- npm run unit", unit: "jest" }));
  await init(made);
  assert.match(made.read("testenv.toml"), /^# env_files = \[".env", ".env.test"\]\n# env_files_skip_if_set = true/m);
});

test("init wires the JSON config of every script in place, and writes no other", async () => {
  const made = project({
    ...manifest({
      scripts: {
        test: "jest",
        "test:watch": "jest --watch",
        e2e: "jest --config test/jest.json",
        lint: "eslint mocha",
      },
      jest: { rootDir: "src" },
    }),
    "test/jest.json": '{\r\n\t// mine\r\n\t"setupFiles": ["./first.js"]\r\n}',
    "test/first.js": check({ ADDED: "1" }),
    "test/a.test.js": wants({ ADDED: "1" }),
    "src/a.test.js": wants({ ADDED: "1" }),
  });
  assert.match(
    await init(made),
    /\nWired up Jest in package.json.*\nWired up Jest in test\/jest.json.*\nNothing is left/,
  );
  assert.equal(
    made.read("test/jest.json"),
    '{\r\n\t// mine\r\n\t"setupFiles": ["@testenv/core/setup", "./first.js"]\r\n}',
  );
  assert.deepEqual(fs.readdirSync(made.root).sort(), [".git", "package.json", "src", "test", "testenv.toml"]);
  await made.ok(`${ADD} && npm test && npm run e2e`);
});

test("init wires a script where its flag would pass over the config, or come before it", async () => {
  const made = project({
    ...scripts({
      test: 'node --test-only first.js && node --test "first.js" && node --test first.js',
      j: "jest --setupFiles ./first.js",
      m: "mocha -r ./first.js m.js",
    }),
    "first.js": check({ ADDED: "1" }).replace(/^/, 'if (!process.execArgv.includes("--test-only")) '),
    "a.test.js": wants({ ADDED: "1" }),
    "m.js": `const test = it; ${wants({ ADDED: "1" })}`,
  });
  await init(made);
  assert.equal(
    JSON.parse(made.read("package.json")).scripts.test,
    'node --test-only first.js && node --require @testenv/core/setup --test "first.js" && node --require @testenv/core/setup --test first.js',
  );
  await made.ok(`${ADD} && npm test && npm run j && npm run m`);
});

test("init wires AVA and Playwright Test", async () => {
  const made = project({
    ...manifest({ scripts: { test: "ava", e2e: "playwright test b.spec" }, ava: { files: ["a.test.js"] } }),
    "a.test.js": `require("ava")("t", (t) => { ${check({ ADDED: "1" })} t.pass(); });`,
    "b.spec.js": `const { test } = require("@playwright/test"); ${wants({ ADDED: "1" })}`,
  });
  await init(made);
  await made.ok(`${ADD} && npm test && npm run e2e`);
});

for (
  const [title, files, says] of [
    [
      "a CommonJS config",
      { "jest.config.js": "// @testenv/core/jest\nmodule.exports = {};\nmodule.exports.verbose = true;" },
      /require\("@testenv\/core\/jest"\)/,
    ],
    [
      "an ES module",
      { "jest.config.js": "const config = {};\nexport { config as default };" },
      /import \{ withTestenv \}/,
    ],
    ["Vitest in CommonJS", { "vitest.config.cjs": "" }, /const testenv = require/],
    [
      "Playwright in CommonJS",
      { "playwright.config.js": "module.exports = {" },
      /require\("@testenv\/core\/setup"\);/,
    ],
    ["YAML", { ".mocharc.yml": "# @testenv/core/setup\nexit: [true" }, /require: \["@testenv\/core\/setup"\] #/],
    ["a missing config", scripts({ test: "jest -c test/jest.json" }), /add to test\/jest\.json:\n +"setupFiles"/],
    ["broken JSON", { "jest.config.json": '{ "a": ' }, /add to jest\.config\.json/],
    ["a list that is none", { "jest.config.json": '{ "setupFiles": 1 }' }, /add to jest\.config\.json/],
    ["text that is not UTF-8", { ".mocharc.json": Buffer.from('{ "a": "\xe9" }', "latin1") }, /add to \.mocharc\.json/],
    ["a name that is taken", { "vitest.config.mjs": "const testenv = {};\nexport default testenv;" }, /add to vitest/],
    ["projects", { "jest.config.json": '{ "projects": ["a"] }' }, /each of the projects/],
    ["TOML with dotted keys", { "bunfig.toml": "test.coverage = true" }, /preload = .* under \[test\]/],
    ["a config in the script", scripts({ test: `jest -c '{"a":1}'` }), /the config of the script "test"/],
    ["an unknown program", manifest({ scripts: { test: "react-scripts test" }, jest: {} }), /if the script "test"/],
    ["a broken package.json", { "package.json": "{" }, /Mend package\.json/],
  ]
) {
  test(`for ${title}, init prints what to add and changes nothing`, async () => {
    const made = project(files), before = contents(made);
    assert.match(await init(made), says);
    assert.deepEqual(contents(made).filter(([name]) => name !== "testenv.toml"), before);
  });
}

test("init neither hides a runner's config above, nor brings in a config that the tests did not have", async () => {
  const made = project({
    "testenv.toml": "A = 1",
    "vite.config.js": "export default {};",
    "api/package.json": '{ "scripts": { "test": "vitest" } }',
  });
  assert.match(await init(made, { cwd: "api" }), /It hides \.\.\/testenv\.toml[^]*add to \.\.\/vite\.config\.js/);
  assert.deepEqual(fs.readdirSync(path.join(made.root, "api")).sort(), ["package.json", "testenv.toml"]);
  assert.equal((await made.ok("testenv export --format dotenv", { cwd: "api" })).stdout.trim(), "");
});

test("init says that wiring in a config that exists gives the tests its variables", async () => {
  const made = project({ "testenv.toml": "A = 1", ...scripts({ test: "jest" }) });
  assert.match(await init(made), /the tests get its variables, which they did not before/);
  assert.doesNotMatch(await init(made), /did not before/);
});

test("without the package, init wires nothing, writes no schema line and says to install it", async () => {
  const made = project({ ...scripts({ test: "jest" }), "pnpm-lock.yaml": "" }, null);
  const { stdout } = await made.ok("../current/node_modules/.bin/testenv init");
  assert.match(stdout, /pnpm add --save-dev @testenv\/core\nCheck it with: pnpm exec testenv && pnpm run test/);
  assert.doesNotMatch(made.read("testenv.toml"), /#:schema/);
  assert.deepEqual(fs.readdirSync(made.root).sort(), [".git", "package.json", "pnpm-lock.yaml", "testenv.toml"]);
});

test("init says what a task of Deno's lacks, and names JSR where nothing is installed", async () => {
  const made = project({ "deno.jsonc": '{ "tasks": { "test": "deno test" } } // mine', "a_test.ts": "" }, null);
  const { stdout } = await made.ok("../current/node_modules/.bin/testenv init");
  assert.match(stdout, /script "test":\n +--allow-env --allow-read=\. --preload jsr:@testenv\/core\/setup\n/);
  assert.match(stdout, /jsr:@testenv\/cli && deno task test\n$/);
});

test("a runner that is only a dependency gets no config", async () => {
  const made = project(manifest({ scripts: { test: "jest" }, devDependencies: { "@playwright/test": "*" } }));
  assert.doesNotMatch(await init(made), /Playwright/);
});

test("init offers the constants that setup files assign, and copies no secret", async () => {
  const made = project({
    ...scripts({ test: "jest", unit: "mocha -r ./test/env" }),
    "jest.config.js": `process.env.TZ = "UTC";\nmodule.exports = { setupFiles: ["<rootDir>/setup.js"] };`,
    "setup.js": `process.env.REGION = 'eu'; process.env["PORT"] = 80
process.env.API_TOKEN = "made-up";
process.env.LEVEL ??= "warn";
process.env.MODE = process.env.MODE || \`a\`;
delete process.env.HTTP_PROXY;
// process.env.OLD = "1";
process.env.BUILT = "a" + process.pid;
if (process.pid) {
  process.env.SOMETIMES = "1";
}`,
    "test/env.js": 'process.env.FROM_FLAG = "1";',
  });
  assert.match(await init(made), /from setup\.js \(REGION, PORT, API_TOKEN, LEVEL, MODE, HTTP_PROXY\)/);
  const config = made.read("testenv.toml");
  assert.doesNotMatch(config, /made-up/);
  assert.equal((await made.ok("testenv export --format dotenv")).stdout.trim(), "");
  made.write("testenv.toml", config.split("# Variables go below")[0].replace(/^# (?=[A-Z_]+ = )/gm, ""));
  assert.deepEqual(JSON.parse((await made.ok("testenv export --format json", { env: { LEVEL: "kept" } })).stdout), {
    TZ: "UTC",
    REGION: "eu",
    PORT: "80",
    API_TOKEN: "",
    MODE: "a",
    HTTP_PROXY: null,
    FROM_FLAG: "1",
  });
});

const SEES = wants({ ADDED: "1" });
const AVA_SEES = `require("ava")("sees", (t) => t.is(process.env.ADDED, "1"));`;
for (
  const [title, files, command] of [
    ["Jest's settings in the package above", {
      ...manifest({ scripts: { test: "cd server && jest" }, jest: { globals: { KEPT: 1 } } }),
      "server/a.test.js": `void KEPT; ${SEES}`,
    }, "npm test"],
    ["the projects that a flag gives Jest", {
      ...scripts({ test: "jest --projects a b --ci" }),
      "a/jest.config.json": "{}",
      "a/a.test.js": SEES,
      "b/jest.config.json": "{}",
      "b/b.test.js": SEES,
    }, "npm test"],
    ["the folder that a flag gives Bun", {
      ...scripts({ test: "bun test --cwd app" }),
      "app/a.test.js": `const { test } = require("bun:test"); ${SEES}`,
    }, "npm test"],
    ["a package's Mocha, which does not read the root's package.json", {
      ...manifest({ workspaces: ["a"], mocha: {} }),
      "a/package.json": JSON.stringify({ scripts: { test: "mocha a.js" } }),
      "a/a.js": `it("sees", () => { ${check({ ADDED: "1" })} });`,
    }, "cd a && npm test"],
  ]
) {
  test(`init wires up ${title}`, async () => {
    const made = project(files);
    assert.match(await init(made), /Nothing is left to do/);
    await made.ok(`${ADD} && ${command}`);
  });
}

test("init writes no config that would hide AVA's from above", async () => {
  const made = project({
    ...manifest({ workspaces: ["a"] }),
    "ava.config.mjs": 'export default { files: ["checks/*.js"] };',
    "a/package.json": JSON.stringify({ scripts: { test: "ava" } }),
    "a/checks/a.js": AVA_SEES,
  });
  assert.match(await init(made), /Wired up AVA in ava.config.mjs/);
  await made.ok(`${ADD} && cd a && npm test`);
});

test("init does not replace the list that Mocha's config inherits [oldest]", async () => {
  const made = project({
    ...scripts({ test: "mocha a.js" }),
    ".mocharc.json": '{ "extends": "./base.json" }',
    "base.json": '{ "require": ["./own.js"] }',
    "own.js": "globalThis.OWN = 1;",
    "a.js": 'it("has its own setup", () => void OWN);',
  }, "oldest");
  assert.match(await init(made), /For Mocha, add to .mocharc.json, followed by/);
  await made.ok("npm test");
});

test("init puts the flag for tsx after its subcommand", async () => {
  const made = project(scripts({ test: "tsx watch --test a.test.ts" }));
  await init(made);
  assert.match(made.read("package.json"), /tsx watch --require @testenv\/core\/setup --test/);
});

test("init says when a package's own config starts to hold", async () => {
  const made = project({
    ...manifest({ workspaces: ["a"] }),
    "a/package.json": JSON.stringify({ scripts: { test: "mocha" } }),
    "a/testenv.toml": "A = 1",
  });
  assert.match(await init(made), /the tests in a get the variables of a\/testenv.toml, which they did not before/);
});

test("a plugin that is imported and never called is not wired up", async () => {
  const IMPORT = 'import testenv from "@testenv/core/vitest";';
  const said = (config) => init(project({ ...scripts({ test: "vitest" }), "vitest.config.mjs": IMPORT + config }));
  assert.match(await said("export default {};"), /Wired up Vitest in vitest.config.mjs/);
  assert.match(await said("export default { plugins: [testenv()] };"), /already wired up.*\nNothing is left to do/);
});

for (
  const [named, all] of [
    ["test", { test: "mocha && jasmine" }],
    ["unit", { test: "run-s lint unit", lint: "eslint .", unit: "node run.js" }],
    ["e2e:web", { test: "run-s unit e2e:*", unit: "mocha", "e2e:web": "uvu" }],
    ["test", { test: "wireit", other: "mocha" }],
    ["test", { test: "mocha && npm --prefix client test" }],
  ]
) {
  test(`init names the script that it cannot wire up in ${JSON.stringify(all)}`, async () => {
    assert.match(await init(project(scripts(all))), new RegExp(`before the test command in the script "${named}"`));
  });
}

test("init copies no header, passcode or remote database host", async () => {
  const values = {
    OTEL_HEADERS: "Authorization=Bearer made-up",
    ADMIN_PASSCODE: "made-up",
    ADMIN_PIN: "made-up",
    DB_HOST: "made-up.test",
    REDIS_HOST: "localhost",
  };
  const made = project({
    ...manifest({ scripts: { test: "jest" }, jest: { setupFiles: ["./own.js"] } }),
    "own.js": Object.entries(values).map(([name, value]) => `process.env.${name} = "${value}";`).join("\n"),
  });
  await init(made);
  assert.doesNotMatch(made.read("testenv.toml"), /made-up/);
  assert.match(made.read("testenv.toml"), /# REDIS_HOST = "localhost"/);
});

test("init names the steps of a test script that run without the config, and no argument that may be secret", async () => {
  const made = project({
    ...scripts({
      pretest: "psql postgres://me:made-up@localhost -f seed.sql",
      test: "npm run build && prisma generate && prisma migrate deploy && bun seed && node wired.js && mocha",
      build: "node pack.js",
      seed: "node scripts/seed.js --all",
      "test:ci": "testenv -- knex migrate:latest && tsc && mocha",
    }),
    "wired.js": 'require("@testenv/core/setup");',
  });
  const printed = await init(made);
  assert.deepEqual(printed.match(/(?<=`testenv --` before ).*?"\w+"/g).sort(), [
    '`node scripts/seed.js` in the script "seed"',
    '`prisma migrate deploy` in the script "test"',
    '`psql` in the script "pretest"',
  ]);
  assert.doesNotMatch(printed, /made-up/);
});

for (
  const all of [
    { test: "jasmine --require=@testenv/core/setup" },
    { test: "NODE_OPTIONS='--require @testenv/core/setup' tap" },
    { test: "npx @testenv/core --profile ci -- uvu" },
    { test: "testenv -- npm run test:unit", "test:unit": "jasmine" },
    { test: "bun test:unit", "test:unit": "mocha" },
    { test: "node run.js" },
  ]
) {
  test(`init asks for nothing in ${JSON.stringify(all)}`, async () => {
    const printed = await init(project({ ...scripts(all), "run.js": 'import "@testenv/core/setup";' }));
    assert.match(printed, /Nothing is left to do/);
  });
}

test("init offers what workflows, calls of dotenv and each package's files show, and each suggestion works", async () => {
  const made = project({
    ...manifest({ workspaces: ["packages/*"] }),
    "packages/api/package.json": JSON.stringify({ scripts: { test: "mocha", "test:live": "LIVE=1 mocha" } }),
    "packages/api/.env": "DATABASE_URL=postgres://me:made-up@localhost/dev",
    "packages/api/.env.test": "DATABASE_URL=postgres://localhost/test",
    "packages/api/test/env.ts":
      `import { config } from "dotenv";\nconfig({ path: path.resolve(__dirname, "../.env.test"), override: true });`,
    "packages/api/src/computed.js": 'require("dotenv").config({ path: `.env.${stage}` });',
    ".github/workflows/ci.yml": `env: &shared { VERSION_OF_API: 1.10, CI: true, API_TOKEN: made-up }
jobs:
  test:
    env: { <<: *shared, REGION: eu, LIVE: 1, MAIL_URL: "\${{ secrets.MAIL }}" }
    steps: [{ run: npm test }, { run: "npm run test:live", env: { SLOW: 1 } }]
  deploy:
    steps: [{ run: npm publish, env: { TARGET: live } }]`,
  });
  const printed = await init(made), config = made.read("testenv.toml");
  assert.doesNotMatch(printed + config, /made-up|LIVE|SLOW|TARGET|\bCI\b|secrets\./);
  made.write("testenv.toml", config.split("# Variables go below")[0].replace(/^# (?=\w+ = )/gm, ""));
  const run = (command, env) =>
    made.run(command, { cwd: "packages/api", env: { API_TOKEN: "t", MAIL_URL: "m", ...env } });
  const { output } = await run("testenv -- printenv DATABASE_URL REGION VERSION_OF_API");
  assert.equal(output, "postgres://localhost/test\neu\n1.10\n");
  assert.match((await run("testenv --set DATABASE_URL=postgres://localhost/dev")).stderr, /differs_from forbids/);
  assert.match((await run("testenv", { NODE_ENV: "production" })).stderr, /NODE_ENV .*prod\*/);
});

const stepsIn = (printed) => printed.match(/(?<=`testenv --` before `)[^`]*/g)?.sort() ?? [];

test("init tells a step that needs the values from one that builds", async () => {
  const needing = [
    "./scripts/migrate.sh",
    "babel-node scripts/migrate.js",
    "node build/migrate.js",
    "node scripts/clean-db.js",
    "npx -y prisma migrate deploy",
    "typeorm schema:sync",
  ];
  const building = [
    "pnpm tsc",
    "yarn eslint .",
    "git diff",
    "node scripts/build.js",
    "vite build",
    "svelte-kit sync",
    "playwright install",
  ];
  const all = {
    test: [...needing, ...building, "npm run db:prepare", "mocha"].join(" && "),
    "db:prepare": "knex seed:run",
  };
  assert.deepEqual(stepsIn(await init(project(scripts(all)))), [...needing, "knex seed:run"].sort());
});

const MIGRATES = {
  "db/package.json": JSON.stringify({ scripts: { migrate: "prisma db push", build: "node pack.js", test: "mocha" } }),
};
for (
  const [title, files] of [
    ["Turborepo", {
      ...manifest({ workspaces: ["db"] }),
      ...MIGRATES,
      "turbo.json": '{ "tasks": { "test": { "dependsOn": ["^build", "db#migrate"] } } }',
    }],
    ["npm", {
      ...manifest({ workspaces: ["db"], scripts: { test: "npm run migrate -w db && npm test -ws" } }),
      ...MIGRATES,
    }],
    ["Deno", {
      "deno.json": JSON.stringify({
        tasks: { migrate: "prisma db push", unit: { command: "deno test -A", dependencies: ["migrate"] } },
      }),
    }],
    ["Nx", {
      "nx.json": "{}",
      "db/project.json": JSON.stringify({
        targets: { migrate: { command: "prisma db push" }, test: { command: "mocha", dependsOn: ["migrate"] } },
      }),
    }],
  ]
) {
  test(`init names a migration that ${title} runs before the tests`, async () => {
    assert.deepEqual(stepsIn(await init(project(files))), ["prisma db push"]);
  });
}

test("another runner's config does not hide a script that init cannot wire", async () => {
  for (const [script, config] of [["jasmine", "jest.config.js"], ["node run.js", "playwright.config.js"]]) {
    const made = project({ ...scripts({ test: script }), [config]: "module.exports = {};" });
    assert.match(await init(made), /before the test command in the script "test"/);
  }
});

const GLOBAL = {
  "global.js": `module.exports = async () => { ${check({ ADDED: "1" })} };`,
  "own.js": "",
  "a.test.js": SEES,
};
for (
  const [script, files] of [
    ["jest --setupFiles ./own.js", { "jest.config.js": 'module.exports = { globalSetup: "./global.js" };' }],
    ["jest --globalSetup ./global.js", { "jest.config.json": "{}" }],
  ]
) {
  test(`after init, the global setup of ${script} has the values`, async () => {
    const made = project({ ...scripts({ test: script }), ...GLOBAL, ...files });
    assert.match(await init(made), /Nothing is left to do/);
    await made.ok(`${ADD} && npm test`);
  });
}

test("init asks for testenv -- where the global setup is a preset's", async () => {
  const files = {
    "jest.config.json": '{ "preset": "db" }',
    "node_modules/db/jest-preset.json": '{ "globalSetup": "./start.js" }',
  };
  assert.match(await init(project(files)), /global setup of jest\.config\.json:\n +testenv --/);
});

test("init offers one list of env files in which the same value wins, and no file of one script alone", async () => {
  const made = project({
    ...scripts({ test: "mocha", "test:sandbox": "dotenv -e .env.sandbox -- mocha" }),
    "setup.js": 'require("dotenv").config({ path: ".env.test" });\nrequire("dotenv").config();',
    "deploy.js": 'require("dotenv").config({ path: ".env.production" });',
  });
  await init(made);
  assert.deepEqual(made.read("testenv.toml").match(/env_files = .*/g), ['env_files = [".env", ".env.test"]']);
});

test("init adds no key that would change what Turborepo 1 passes on, or hide what nx.json inherits", async () => {
  const files = {
    "turbo.json": '{ "pipeline": {} }',
    "nx.json": '{ "extends": "./base.json" }',
    "base.json": '{ "namedInputs": {} }',
  };
  const made = project({ ...scripts({ test: "mocha" }), ...files });
  assert.match(await init(made), /For Nx, add to nx\.json, beside a copy/);
  assert.equal(made.read("nx.json"), files["nx.json"]);
  assert.deepEqual(Object.keys(JSON.parse(made.read("turbo.json"))).sort(), [
    "globalDependencies",
    "globalEnv",
    "pipeline",
  ]);
});

test("init follows a link to a package, and the name of one that has the shared config", async () => {
  const made = project({
    ...manifest({ workspaces: ["packages/*"] }),
    "elsewhere/package.json": JSON.stringify({ scripts: { test: "node --test" } }),
    "packages/config/package.json": JSON.stringify({ name: "shared", exports: { "./vitest": "./base.ts" } }),
    "packages/config/base.ts": "export const base = {};",
    "packages/web/package.json": "{}",
    "packages/web/vitest.config.ts": 'export { base as default } from "shared/vitest";',
  });
  await made.ok(
    "ln -s ../elsewhere packages/linked && mkdir node_modules && ln -s ../packages/config node_modules/shared",
  );
  assert.match(
    (await made.ok("testenv init")).stdout,
    /of packages\/linked, by.*\nWired up Vitest in packages\/config\/base\.ts\.\nNothing/,
  );
});
