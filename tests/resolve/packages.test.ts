// What one config does for a workspace: TESTENV_PACKAGE, unset = false, and the launchers in between.
import assert from "node:assert/strict";
import { test } from "node:test";
import { lifecycleOf, load, messageOf, setUp } from "../support/memory_host.ts";

const WORKSPACE = {
  "testenv.toml": 'env_files = ["{TESTENV_PACKAGE}/.env.test"]\nAT = { value = "{TESTENV_PACKAGE}", transform = true }',
  "one/package.json": "{}",
  "one/.env.test": "DB=one\nONLY=one",
  "two/deno.json": "{}",
  "two/.env.test": "DB=two",
};
const valuesOf = ({ AT, DB, ONLY }) => [AT, DB, ONLY];
const inFolder = (folder, env, files = WORKSPACE) => setUp(files, env, { searchFolder: `/repo/${folder}` }).env;

test("each package gets its own values, whichever was set up before", () => {
  const root = inFolder("", {});
  const one = inFolder("one/test", root);
  assert.deepEqual([root, one, inFolder("two", one)].map(valuesOf), [
    ["/repo", undefined, undefined],
    ["/repo/one", "one", "one"],
    ["/repo/two", "two", undefined],
  ]);
});

test("what a global setup has set stands in each package", () => {
  const files = { ...WORKSPACE, ".env.test": "DB=root" };
  assert.equal(inFolder("one", { ...inFolder("", {}, files), DB: "container" }, files).DB, "container");
});

test("a package's value that needs a secret which is gone stops the run", () => {
  const files = { ...WORKSPACE, "one/.env.test": "TOKEN=${TOKEN}-one", "two/.env.test": "TOKEN=${TOKEN}-two" };
  assert.match(
    messageOf(() => inFolder("two", inFolder("one", { TOKEN: "made-up" }, files), files)),
    /Cannot use TOKEN/,
  );
});

test("one process stops at a package with other values, and at no other", () => {
  const start = (files, path) =>
    lifecycleOf(files, { servesManyFiles: true, searchFolder: "/repo/one" }).events.fileStarts({
      path,
      wayOut: "Isolate.",
    });
  assert.match(messageOf(() => start(WORKSPACE, "/repo/two/a.test.js")), /its own DB, AT.* ONLY.* in one\. Isolate\.$/);
  const alike = {
    ...WORKSPACE,
    "testenv.toml": 'env_files = "{TESTENV_PACKAGE}/.env.test"',
    "one/.env.test": "DB=two",
  };
  assert.equal(start(alike, "/repo/two/a.test.js"), undefined);
});

test("a later layer lifts an unset, whole or for some names", () => {
  const env = { MAIL_KEY: "1", MAIL_URL: "1", PAY: "1" };
  const leftBy = (lift) => {
    const config = `"MAIL_*" = { unset = true }\nPAY = { unset = true }\n[profile.live]\n${lift}`;
    return Object.keys(env).filter((name) => load(config, { env, options: { profile: "live" } }).env[name]);
  };
  assert.deepEqual(leftBy('"MAIL_*" = { unset = false }'), ["MAIL_KEY", "MAIL_URL"]);
  assert.deepEqual(leftBy("MAIL_KEY = { unset = false, required = true }"), ["MAIL_KEY"]);
  assert.deepEqual(leftBy('"*_URL" = { unset = false }\nPAY = { unset = false }'), ["MAIL_URL", "PAY"]);
  assert.deepEqual(leftBy('"*" = { unset = false }\n"*_KEY" = { unset = true }'), ["MAIL_URL", "PAY"]);
});

test("other loaders see the line of a name whose unset is lifted", () => {
  const files = {
    "testenv.toml": '"MAIL_*" = { unset = true }\nMAIL_KEY = { unset = false }',
    ".env": "MAIL_KEY=1\nMAIL_URL=1",
  };
  assert.deepEqual(load(files).hiddenLines.map(({ name }) => name), ["MAIL_URL"]);
});

test("what Turborepo has left out is set again, and what a task's own global setup unsets is not", () => {
  const files = { "testenv.toml": "A = 1" };
  const { A: _, ...filtered } = inFolder("", {}, files);
  const { A, ...unsetInTask } = inFolder("", { ...filtered, TURBO_HASH: "abc" }, files);
  assert.deepEqual([A, inFolder("", unsetInTask, files).A], ["1", undefined]);
});

test("only the files that Nx loads for the task make a value its own", () => {
  const config = 'OWN_DB = { value = "test", skip_if_set = true }';
  const task = { NX_TASK_TARGET_TARGET: "test", NX_WORKSPACE_ROOT: "/repo", OWN_DB: "dev" };
  function valueWith(file, more) {
    const files = { "testenv.toml": config, [file]: "OWN_DB=dev" };
    const { env, restore } = load(files, { env: { ...task, ...more }, options: { from: "api" } });
    restore();
    return env.OWN_DB;
  }
  for (const file of [".env", ".local.env", "api/.env.test.local", "api/.test.env"]) {
    assert.equal(valueWith(file), "test");
  }
  assert.equal(valueWith(".env.ci", { NX_TASK_TARGET_CONFIGURATION: "ci" }), "test");
  assert.equal(valueWith(".env.build"), "dev");
  assert.equal(valueWith(".env", { NX_LOAD_DOT_ENV_FILES: "false" }), "dev");
});

test("inherit does not make a later load forget the task that it is in", () => {
  const task = { NX_TASK_TARGET_TARGET: "test", NX_WORKSPACE_ROOT: "/repo", TURBO_HASH: "abc", FROM_NX: "dev" };
  const files = {
    "testenv.toml": 'inherit = ["FROM_NX"]\nA = 1\nURL = { value = "{FROM_NX:-test}", transform = true }',
    ".env": "FROM_NX=dev",
    "api/package.json": "{}",
  };
  const { A: _, ...unsetByGlobalSetup } = inFolder("", task, files);
  const { A, URL } = inFolder("api", unsetByGlobalSetup, files);
  assert.deepEqual([A, URL], [undefined, "test"]);
});
