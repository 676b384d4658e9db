// Jest's transform cache must not replay other values, and must still be of use.
import assert from "node:assert/strict";
import { test } from "node:test";
import { suite } from "../support/runners.ts";

const INLINES = `module.exports = { process(code, file) {
  if (!file.endsWith("test.cjs")) return { code };
  console.log("TRANSFORMED");
  return { code: code.replace("INLINED", JSON.stringify([process.env.URL, process.env.KEPT].join())) };
} };`;

const configWith = (url) =>
  `URL = "${url}"
KEPT = { value = "default", skip_if_set = true }
API_TOKEN = "made-up-secret"
DATA = { temp_dir = true }
OWN = { value = "{DATA}/{TESTENV_RUN_ID}/{TESTENV_WORKER_ID}", transform = true }`;

const SETTINGS = 'transform: { "test.cjs$": "./inlines.cjs" }, testRegex: "test.cjs$", cacheDirectory: "cache"';
const WRAPPED = `require("@testenv/core/jest").withTestenv({ ${SETTINGS} })`;

for (const name of ["jest", "jest, oldest"]) {
  for (
    const [how, jestConfig, folder] of [
      ["withTestenv", WRAPPED, "."],
      ["a nearer config", WRAPPED, "b"],
      ["setupFiles alone", `{ ${SETTINGS}, setupFiles: ["@testenv/core/setup"] }`, "."],
    ]
  ) {
    test(`${name}: the cache follows the values, with ${how}`, async () => {
      const files = {
        "testenv.toml": "",
        "inlines.cjs": INLINES,
        "jest.config.cjs": `module.exports = ${jestConfig};`,
      };
      const made = suite(name, files, { [`${folder}/a`]: 'test("t", () => record("saw", INLINED));' });
      async function run(url, env) {
        made.write(`${folder}/testenv.toml`, configWith(url));
        const { output } = await made.ok("jest", { env });
        assert.doesNotMatch(output, /testenv:/);
        return [made.records().saw, output.includes("TRANSFORMED")];
      }
      assert.deepEqual(await run("one"), ["one,default", true]);
      assert.deepEqual(await run("one", { UNRELATED: "1" }), ["one,default", false]);
      assert.deepEqual(await run("two"), ["two,default", true]);
      assert.deepEqual(await run("two", { KEPT: "shell" }), ["two,shell", true]);
      const { output } = await made.ok("jest --showConfig; grep -r made-up-secret cache; true");
      assert.doesNotMatch(output, /made-up-secret/);
    });
  }
}

for (const name of ["jest", "jest, oldest"]) {
  for (const jestConfig of [WRAPPED, `{ ${SETTINGS}, setupFiles: ["@testenv/core/setup"] }`]) {
    const how = jestConfig === WRAPPED ? "withTestenv" : "setupFiles alone";
    test(`${name}: a module that two configs share has the values of each, with ${how}`, async () => {
      const files = {
        "testenv.toml": 'URL = "root"',
        "b/testenv.toml": 'URL = "b"',
        "c/testenv.toml": 'URL = "c"',
        "inlines.cjs": INLINES.replace("test.cjs", "shared.cjs"),
        "shared.cjs": "module.exports = INLINED;",
        "jest.config.cjs": `module.exports = ${jestConfig.replace('{ "test.cjs$"', '{ "shared.cjs$"')};`,
      };
      const body =
        'const shared = require("../shared.cjs"); test("t", () => expect(shared).toBe(`${process.env.URL},`));';
      const paths = ["a/one", "a/two", "b/one", "b/two", "c/one"];
      const made = suite(name, files, Object.fromEntries(paths.map((path) => [path, body])));
      const { output } = await made.ok("jest --runInBand --detectLeaks");
      assert.equal(output.match(/TRANSFORMED/g).length, 3);
    });
  }
}
