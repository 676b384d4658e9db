import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { assertStopped } from "../support/project.ts";
import { probe, probes, RUNNERS, suite } from "../support/runners.ts";

const CONFIG = `
inherit = ["LIST", "DB_PASSWORD", "API_TOKEN"]
LIST = { value = "{LIST}:x", transform = true }
TZ = "Asia/Tokyo"
DB = { value = "app_{TESTENV_WORKER_ID}", transform = true }
URL = { value = "pg://u:{DB_PASSWORD}@h/{DB}", transform = true }
DB_PASSWORD = { unset = true }
API_TOKEN = "for-tests"
`;
const INHERITED = { LIST: "a", DB_PASSWORD: "kept-in-url", API_TOKEN: "live-token", STRAY: "stray-value" };
const LOOK = (name, hasWorkers) => `
const seen = { ...process.env };
test("look", async () => {
  const child = execFileSync("sh", ["-c", "echo $DB $LIST"], { encoding: "utf8", env: globalThis.Bun && process.env }).trim();
  record("${name}", { seen, child, hour: new Date(0).getHours() });
  ${hasWorkers ? "await meet();" : ""}
});`;

for (const [name, runner] of Object.entries(RUNNERS)) {
  describe(name, () => {
    for (const [mode, wrapper] of [["serial", ""], ["parallel", ""], ["parallel", "testenv --envfile +- --"]]) {
      test(`applies the config once, ${mode} ${wrapper}`, async () => {
        const made = suite(
          name,
          { "testenv.toml": CONFIG },
          Object.fromEntries(
            ["a", "b", "c", "d"].map((each) => [each, LOOK(each, mode === "parallel" && runner.hasIds)]),
          ),
        );
        const piped = wrapper && `echo 'PIPED=\${LIST}-\${TESTENV_WORKER_ID}' | ${wrapper}`;
        await made.ok(`${piped} ${made[mode]}`, { env: INHERITED });
        const records = Object.values(made.records());
        assert.equal(records.length, 4);
        for (const { seen, child, hour } of records) {
          const id = seen.TESTENV_WORKER_ID;
          assert.deepEqual(
            [seen.LIST, seen.DB, seen.URL, seen.DB_PASSWORD, seen.STRAY, seen.PIPED, child, hour],
            [
              "a:x",
              `app_${id}`,
              `pg://u:kept-in-url@h/app_${id}`,
              undefined,
              undefined,
              wrapper ? `a-${id}` : undefined,
              `app_${id} a:x`,
              9,
            ],
          );
          assert.doesNotMatch(JSON.stringify({ ...seen, URL: "" }), /live-token|stray-value|kept-in-url/);
        }
        const ids = [...new Set(records.map(({ seen }) => seen.TESTENV_WORKER_ID))].sort();
        assert.deepEqual(ids, mode === "parallel" && runner.hasIds ? ["1", "2"] : ["1"]);
      });
    }

    test("a bad config runs no test", async () => {
      const made = suite(name, { "testenv.toml": 'API_KEY = "hidden-one"\nB = hidden-two\n' }, probes(["a", "b"]));
      const result = await made.run(made.parallel);
      assertStopped(result, "testenv.toml:2:5");
      assert.doesNotMatch(result.output, /hidden-/);
      assert.deepEqual(made.records(), {});
    });

    if (/^bun(,|$)/.test(name) || name.startsWith("mocha")) return;
    test("each file gets its nearest config, whatever ran before it", async () => {
      const leak = 'process.env.WHO = "leaked";';
      const made = suite(name, {
        "testenv.toml": 'WHO = "root"\nROOT_ONLY = 1\nLIST = { value = "{LIST}:r", transform = true }',
        "m/testenv.toml": 'WHO = "inner"\nLIST = { value = "{LIST}:i", transform = true }',
      }, { a: probe("a", leak), b: probe("b", leak), "m/a": probe("m", leak), "z/a": probe("z", leak) });
      const { output } = await made.ok(made.serial, { env: { LIST: "a" } });
      const seen = Object.entries(made.records()).map(([file, env]) => [file, env.WHO, env.ROOT_ONLY, env.LIST]);
      assert.deepEqual(seen.sort(), [
        ["a", "root", "1", "a:r"],
        ["b", "root", "1", "a:r"],
        ["m", "inner", undefined, "a:i"],
        ["z", "root", "1", "a:r"],
      ]);
      assert.doesNotMatch(output, /testenv:/);
    });
  });
}
