import assert from "node:assert/strict";
import { test } from "node:test";
import { runSetup } from "../../src/runners/run_setup.ts";
import { memoryHost, withDotenv } from "../support/memory_host.ts";

const FILES = withDotenv("A=1", 'DB = { value = "{HOST:-here}/{A}_{TESTENV_WORKER_ID}", transform = true }');

/** Runs a setup as a test file's own process would. */
function setUp(files, env, place = {}, from = "/repo") {
  const host = memoryHost(files, { env });
  runSetup(host, place, from);
  return { env: host.env.snapshot(), reads: host.reads };
}
const first = setUp(FILES, {}).env;

test("a further file reads no file, and gets its own worker's id", () => {
  const second = setUp({ ...FILES, "a/b/c.js": "" }, first, { workerId: 12 }, "/repo/a/b");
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
    assert.equal(setUp({ ...FILES, ...files }, { ...first, ...env }, {}, "/repo/a").env.DB, wanted);
  });
}

test("a worker remembers a load for files that start from the same environment, and for no other", () => {
  let kept;
  const memory = { get: () => kept, set: (text) => kept = text };
  const runs = [{}, {}, { HOST: "there" }].map((env) => setUp(FILES, env, { memory }));
  assert.deepEqual(runs.map(({ env, reads }) => [env.DB, reads.length]), [["here/1_1", 2], ["here/1_1", 0], [
    "there/1_1",
    2,
  ]]);
});

test("a TESTENV_VERBOSE of only spaces is off", () => {
  const host = memoryHost(FILES, { env: { TESTENV_VERBOSE: "  " } });
  runSetup(host, {});
  assert.equal(host.stderr, "");
});
