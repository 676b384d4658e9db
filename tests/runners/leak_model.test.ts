// A sample of the generated suites, under each real runner.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { checkRun, declareSuite, suitePlan } from "../support/leak_model.ts";
import { SIX, suite } from "../support/runners.ts";

const FAILED = /^\s*(?:not ok \d+ .*?|\(fail\) .*?|✕ )(S\d+_test\d+)\b|^(S\d+_test\d+) \.\.\. FAILED/gm;

const LAST_HOOK = {
  bun: 'import { afterAll } from "bun:test";',
  deno: "const { afterAll } = Deno.test, describe = undefined;",
  node: 'import { after as afterAll } from "node:test";',
  vitest: 'import { afterAll } from "vitest";',
  jest: "",
  mocha: "const afterAll = after;",
};

function testFile(runner, plan, prefix) {
  const declaration = `(${declareSuite})(${JSON.stringify(plan)}, "${prefix}", runner, process.env, log);`;
  return `${LAST_HOOK[/^\w+/.exec(runner)[0]]}
const runner = { test, describe, beforeAll, beforeEach, afterEach, afterAll };
const trace = [];
const log = (entry) => { trace.push(entry); record("${prefix}", trace); };
${runner.startsWith("mocha") ? `describe("file", () => { ${declaration} });` : declaration}`;
}

for (const runner of [...SIX, "node:test, newest", "vitest forks, newest"]) {
  test(`the leak check keeps to the model [${runner}]`, async () => {
    // Deno.test has no describe.
    const plans = fc.sample(suitePlan(runner === "deno" ? 0 : 2), { seed: 20, numRuns: runner === "deno" ? 30 : 8 });
    const tests = Object.fromEntries(plans.map((plan, index) => [`s${index}`, testFile(runner, plan, `S${index}_`)]));
    const made = suite(runner, { "testenv.toml": 'leaks = "error"' }, tests);
    const { output } = await made.run(made.serial);

    const blamed = Array.from(output.matchAll(FAILED), (match) => match[1] ?? match[2]);
    const traces = Object.values(made.records());
    assert.equal(traces.length, plans.length, output);
    const verdicts = traces.flatMap((trace) => checkRun(trace, blamed, { showsBodyStart: runner !== "bun" }));
    assert.ok(verdicts.includes("guilty") && verdicts.includes("innocent"));
  });
}
