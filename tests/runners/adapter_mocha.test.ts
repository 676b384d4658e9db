import assert from "node:assert/strict";
import { test } from "node:test";
import { CHECKED } from "../support/leaks.ts";
import { suite, under, unwired, versionsOf } from "../support/runners.ts";

const MOCHA = versionsOf("mocha");

under(MOCHA, "a leak is a failure that follows the test's pass, and the run goes on", {
  files: CHECKED,
  tests: {
    a: `afterEach(() => console.log("tidying"));
describe("d", () => { afterEach(function () { this.skip(); }); test("skipped later", () => { process.env.LATER = "1"; }); });
test("t", () => { process.env.NEW = "1"; });
describe("e", () => {
  beforeEach(() => { process.env.X = "1"; });
  afterEach(() => { process.env.X = "undefined"; });
  test("shows after the hook", () => { delete process.env.X; });
});
describe("f", () => test("u", () => record("next", [process.env.NEW, process.env.X])));`,
  },
  fails: true,
  shows: [/^ok 1 t\ntidying\nnot ok \d t\n.*leaked NEW/m, /leaked X \(added\)/, /leaked LATER/, /# fail 3/],
  then: (made) => assert.deepEqual(made.records().next, [null, null]),
});

under(MOCHA, "an afterEach that throws is reported after its test's pass", {
  files: CHECKED,
  tests: {
    a: 'afterEach(() => { delete process.env.X; throw new Error("no"); }); test("t", () => { process.env.X = "1"; });',
  },
  fails: true,
  shows: [/^ok 1 t\nnot ok 2 "after each"/m],
});

const TIDY = `for (const name of ["t", "u"]) test(name, () => { process.env.X = name; });
afterEach(async function () {
  await sleep(5);
  delete process.env.X;
  console.log(this.currentTest.state, "tidying");
});
describe("d", function () {
  this.retries(1);
  let tries = 0;
  beforeEach(function () { if (this.currentTest.title === "skips") this.skip(); });
  test("skips", () => {});
  test("passes on the second try", () => { process.env.TRIED = "1"; assert.ok(tries++ > 0); delete process.env.TRIED; });
  describe.skip("never", () => test("v", () => {}));
});`;

for (const name of MOCHA) {
  test(`the check leaves a tidy suite's output as it was [${name}]`, async () => {
    const plain = suite(name, {}, { a: TIDY }, unwired(name));
    const checked = suite(name, { "testenv.toml": 'leaks = { tests = "error", files = "error" }' }, { a: TIDY });
    const expected = await plain.ok(plain.serial);
    const { stdout } = await checked.ok(checked.serial);
    assert.match(expected.stdout, /tidying\n[^]*tidying\n/);
    assert.equal(stdout, expected.stdout);
  });
}
