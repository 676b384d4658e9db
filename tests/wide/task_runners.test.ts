// The real Turborepo and Nx, in a workspace that init has wired up.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { project } from "../support/project.ts";

const json = (value) => JSON.stringify(value, null, 2);
const ENV = {
  TURBO_TELEMETRY_DISABLED: "1",
  TURBO_NO_UPDATE_NOTIFIER: "1",
  NX_DAEMON: "false",
  NX_TUI: "false",
  NX_NO_CLOUD: "true",
  npm_config_update_notifier: "false",
};
const NX = `node ${
  path.join(checkout, "tests/tools/newest/node_modules/.bin/nx")
} run-many -t test --output-style=static`;
const TURBO = "turbo run test";

const member = (name, reads, more) => ({
  [`packages/${name}/package.json`]: json({ name, scripts: { test: "node --test" }, ...more }),
  [`packages/${name}/a.test.mjs`]: `import { test } from "node:test";\ntest("t", () => console.log("SAW ${name}", ${
    reads.map((each) => `"" + process.env.${each}`)
  }));`,
});

function workspace(files) {
  const made = project({
    "package.json": json({ name: "root", private: true, packageManager: "npm@11.0.0", workspaces: ["packages/*"] }),
    "package-lock.json": json({ name: "root", lockfileVersion: 3, packages: {} }),
    ".gitignore": "node_modules\n.nx\n.turbo\n",
    ...member("api", ["DB"]),
    ...files,
  }, "newest");
  const run = async (line, env, cwd) => (await made.ok(line, { env: { ...ENV, ...env }, cwd })).output;
  return {
    ...made,
    run,
    async init(cwd) {
      assert.match(await run("git init -q $ROOT && testenv init", { ROOT: made.root }, cwd), /Nothing is left to do/);
      assert.doesNotMatch(await run("testenv init", {}, cwd), /Wired up|Left to do/);
    },
    seen: async (line, env) => [...new Set((await run(line, env)).match(/SAW .*/g))].map((each) => each.trim()).sort(),
  };
}

const nx = (settings) => ({
  "nx.json": json({ analytics: false, targetDefaults: { test: { cache: true } }, ...settings }),
});
const turbo = (settings) => ({ "turbo.json": json({ tasks: { test: {} }, ...settings }) });
const OWN_INPUTS = { targets: { test: { inputs: ["{projectRoot}/*.mjs"] } } };

for (
  const [title, command, files, folder = "."] of [
    ["Turborepo", TURBO, turbo({ tasks: { build: { env: ["KEPT"] }, test: {} } })],
    ["Turborepo with its newer keys", TURBO, turbo({ futureFlags: { globalConfiguration: true } })],
    ["Turborepo, from a package", TURBO, {
      ...turbo(),
      "packages/api/turbo.json": json({ extends: ["//"], tasks: { test: { inputs: ["*.mjs"] } } }),
    }, "packages/api"],
    ["Nx", NX, nx()],
    ["Nx with a project's own cache", NX, {
      ...nx({ targetDefaults: {} }),
      "packages/api/project.json": json({ targets: { test: { cache: true } } }),
    }],
    [
      "Nx with inputs for the target",
      NX,
      nx({ targetDefaults: { test: { cache: true, inputs: ["{projectRoot}/*.mjs"] } } }),
    ],
    ["Nx with a project's own inputs", NX, { ...nx(), "packages/api/project.json": json(OWN_INPUTS) }],
    ["Nx, from a package", NX, {
      ...nx(),
      ...member("api", ["DB"], { nx: { namedInputs: { default: ["{projectRoot}/*.mjs"] } } }),
    }, "packages/api"],
  ]
) {
  test(`${title} passes the config's variables on, and notices an edit`, async () => {
    const config = (text) => `DB = { value = "${text}{KEPT:-}", transform = true }\n[profile.ci]\nDB = "ci"`;
    const made = workspace({ ...files, [`${folder}/testenv.toml`]: config("one") });
    await made.init(folder);
    assert.deepEqual(await made.seen(command), ["SAW api one"]);
    assert.match(await made.run(command), /FULL TURBO|from the cache|cache\]|1\/1 hit/);
    assert.deepEqual(await made.seen(command, { TESTENV_PROFILE: "ci" }), ["SAW api ci"]);
    assert.deepEqual(await made.seen(command, { KEPT: "+" }), ["SAW api one+"]);
    made.write(`${folder}/testenv.toml`, config("two"));
    assert.deepEqual(await made.seen(command), ["SAW api two"]);
  });
}

for (const [title, command, files] of [["Turborepo", TURBO, turbo()], ["Nx", NX, nx()]]) {
  test(`${title}: one audit covers each package, whatever is in the cache, and the config is applied once`, async () => {
    const made = workspace({
      ...files,
      ...member("api", ["DB", "PLAIN", "FEATURE"]),
      ...member("web", ["MAIL"]),
      "testenv.toml": 'DB = { value = "db", skip_if_set = true, per_worker = true }\nPLAIN = "p"\nMAIL = "m"\nOLD = 1',
    });
    await made.init();
    const wanted = ["SAW api shell_1 p undefined", "SAW web m"];
    assert.deepEqual(await made.seen(command, { DB: "shell" }), wanted);
    assert.deepEqual(await made.seen(`testenv audit -- ${command} 2> log`, { DB: "shell" }), wanted);
    assert.deepEqual(made.read("log").match(/(MISSING|UNUSED|UNDECLARED) +\w+/g), [
      "MISSING     FEATURE",
      "UNUSED      OLD",
    ]);
  });
}

for (
  const script of [
    "node --require @testenv/core/setup --test",
    "testenv -- node --test",
    "bun test --preload @testenv/core/preload",
  ]
) {
  test(`what Nx has loaded does not count as set, and the shell's value does [${script}]`, async () => {
    const made = workspace({
      ...nx({ targetDefaults: {} }),
      ...member("api", ["DB", "OWN", "URL", "LEFT", "LIVE"], { scripts: { test: script } }),
      ".env": "DB=dev\nURL=pg://h/${DB}\nLEFT=1",
      "packages/api/.env.test.local": "OWN=dev\nLIVE=pg://live.invalid",
      "testenv.toml":
        'DB = { value = "test", skip_if_set = true }\nOWN = { value = "{OWN:-test}", transform = true }\nLIVE = { hosts = "localhost" }',
    });
    assert.deepEqual(await made.seen(NX), ["SAW api test test pg://h/test 1 undefined"]);
    assert.deepEqual(await made.seen(NX, { DB: "shell" }), ["SAW api shell test pg://h/shell 1 undefined"]);
  });
}

test("a project of Nx that has only project.json is wired up, and its env files do not count as the shell", async () => {
  const show = (who) => `console.log("SAW ${who}", process.env.DB, String(process.env.OWN))`;
  const made = workspace({
    ...nx({ targetDefaults: {} }),
    "apps/shop/project.json": json({
      name: "store",
      targets: { test: { command: "jest -c {projectRoot}/jest.config.js" } },
    }),
    "apps/shop/jest.config.js": 'module.exports = { globalSetup: "./global.js" };',
    "apps/shop/global.js": `module.exports = async () => ${show("global")};`,
    "apps/shop/a.test.js": `test("t", () => ${show("shop")});`,
    "apps/shop/.env": "DB=dev",
    "apps/cli/project.json": json({
      targets: { test: { executor: "nx:run-commands", options: { commands: ["node --test"], cwd: "apps/cli" } } },
    }),
    "apps/cli/a.test.js": show("cli"),
    "apps/cli/own": "OWN=cli",
    "testenv.toml": 'env_files = "{TESTENV_PACKAGE}/own"\nDB = { value = "{DB:-db}_test", transform = true }',
  });
  await made.init();
  assert.deepEqual(await made.seen(NX), [
    "SAW api db_test",
    "SAW cli db_test cli",
    "SAW global db_test undefined",
    "SAW shop db_test undefined",
  ]);
});
