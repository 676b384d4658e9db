import assert from "node:assert/strict";
import { test } from "node:test";
import { cases } from "../support/cases.ts";
import { load, refusal } from "../support/memory_host.ts";

for (
  const { name, files, env, envfile, cwd, tests = ["a"], expect, error, shows = [], hides = [], bunAutoload } of cases
) {
  if (bunAutoload) continue;
  test(name, () => {
    const machine = { env, cwd, options: { withoutConfig: "stop", envfile, from: `${tests[0]}/..` } };
    const loaded = error ? undefined : load(files, machine);
    const output = loaded
      ? [...loaded.warnings, env?.TESTENV_VERBOSE ? loaded.report : ""].join("\n")
      : refusal(files, machine);
    for (const text of [...error ?? [], ...shows]) assert.ok(output.includes(text), output);
    for (const text of hides) assert.ok(!output.includes(text), output);
    for (const [variable, value] of Object.entries(expect ?? {})) {
      assert.equal(loaded.host.env.get(variable), value?.replaceAll("<root>", "/repo"), variable);
    }
  });
}
