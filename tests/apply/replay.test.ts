import assert from "node:assert/strict";
import { test } from "node:test";
import { messageOf, setUp, withDotenv } from "../support/memory_host.ts";

const FILES = withDotenv("A=1", 'DB = { value = "{HOST:-here}/{A}_{TESTENV_WORKER_ID}", transform = true }');

const first = setUp(FILES, {}).env;

test("a further file reads no file, and gets its own worker's id", () => {
  const second = setUp({ ...FILES, "a/b/c.js": "" }, first, { workerId: 12, searchFolder: "/repo/a/b" });
  const third = setUp(FILES, second.env, { workerId: 3 });
  assert.deepEqual([second.env.DB, third.env.DB, third.env.TESTENV_WORKER_ID], ["here/1_12", "here/1_3", "3"]);
  assert.deepEqual([second.reads, third.reads], [[], []]);
});

for (
  const [what, files, env, wanted] of [
    ["an edited file", { ".env": "A=22" }, {}, "here/22_1"],
    ["a variable that a template reads", {}, { HOST: "there" }, "there/1_1"],
    ["a nearer config", { "a/package.json": '{ "testenv": { "DB": "near" } }' }, {}, "near"],
    ["another flag", { "b.env": "A=3" }, { TESTENV_ENVFILE: "b.env" }, "here/3_1"],
  ]
) {
  test(`a further file sees ${what}`, () => {
    assert.equal(setUp({ ...FILES, ...files }, { ...first, ...env }, { searchFolder: "/repo/a" }).env.DB, wanted);
  });
}

test("a worker gets its own env file, also if the variable that names the file is unset later", () => {
  const files = {
    "testenv.toml": 'env_files = ["base.env", "{SHARD}.env"]\nSHARD = { unset = true }',
    "base.env": "SHARD=${TESTENV_WORKER_ID}",
    "1.env": "DB=one",
    "2.env": "DB=two",
  };
  const parent = setUp(files, {}).env;
  assert.deepEqual([parent.DB, setUp(files, parent, { workerId: 2 }).env.DB], ["one", "two"]);
});

test("a worker remembers a load for files that start from the same environment, and for no other", () => {
  const memory = new Map();
  const runs = [{}, {}, { HOST: "there" }].map((env) => setUp(FILES, env, { memory }));
  assert.deepEqual(runs.map(({ env }) => env.DB), ["here/1_1", "here/1_1", "there/1_1"]);
  assert.deepEqual(runs.map(({ reads }) => new Set(reads).size), [2, 0, 2]);
});

test("what a worker remembers has no value that the config took away", () => {
  const memory = new Map();
  setUp({ "testenv.toml": 'A = 1\nGH_TOKEN = { unset = true }\nURL = ""' }, { GH_TOKEN: "hidden", URL: "x:hidden@y" }, {
    memory,
  });
  assert.match(memory.get("plans"), /GH_TOKEN/);
  assert.doesNotMatch(memory.get("plans"), /hidden/);
});

test("a replay checks the guards for a value that they have not seen", () => {
  const files = {
    "testenv.toml": 'DB = { value = "db{TESTENV_WORKER_ID}", transform = true, hosts = ["db1", "db2"] }',
  };
  const { env } = setUp(files, {});
  assert.equal(setUp(files, env, { workerId: 2 }).env.DB, "db2");
  assert.match(messageOf(() => setUp(files, env, { workerId: 3 })), /testenv.toml:1: DB .* db3/);
});

test("a TESTENV_VERBOSE of only spaces is off", () => {
  assert.equal(setUp(FILES, { TESTENV_VERBOSE: "  " }).stderr, "");
  assert.match(setUp(FILES, { TESTENV_VERBOSE: "1" }).stderr, /SET/);
});

test("a file in another folder below the same config replays", () => {
  const files = { ...FILES, "a/x.js": "", "b/y.js": "" };
  const inA = setUp(files, {}, { searchFolder: "/repo/a" });
  const inB = setUp(files, inA.env, { searchFolder: "/repo/b" });
  assert.deepEqual([inB.env.DB, inB.reads], ["here/1_1", []]);
});

test("a file whose runner asks for another profile or another config does not replay", () => {
  const files = { "testenv.toml": 'A = "plain"\n[profile.e2e]\nA = "e2e"', "other.toml": 'A = "other"' };
  const earlier = setUp(files, {}, { flagDefaults: {} }).env;
  assert.equal(setUp(files, earlier, { flagDefaults: { profile: "e2e" } }).env.A, "e2e");
  assert.equal(setUp(files, earlier, { flagDefaults: { config: "/repo/other.toml" } }).env.A, "other");
});
