import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { assertStopped, project } from "../support/project.ts";
import { probes, suite } from "../support/runners.ts";

const SETUP = path.join(checkout, "src/runners/setup.ts");
const expects = (name, value) =>
  `Deno.test("t", () => {
  if (Deno.env.get("${name}") !== "${value}") throw new Error("wrong: " + Deno.env.get("${name}"));
  console.log("RAN");
});`;

test("under the oldest Deno, a bad config says so every time", async () => {
  const made = suite("deno, oldest", { "testenv.toml": "A = oops" }, probes(["a"]));
  for (let round = 0; round < 8; round++) assertStopped(await made.run(made.serial), "testenv.toml:1:5");
});

const PERMISSIONS = [
  ["--allow-env --allow-read=.", 'env_files = ".env"'],
  ["--allow-env=A,PASS,TESTENV_* --allow-read=.", 'env_files = ".env"'],
  ["--allow-env=A,TESTENV_* --allow-read=.", 'env_files = ".env"', ['"PASS"', "--allow-env"]],
  ["--allow-env=A --allow-read=.", "A = 1", ["TESTENV_*", "--allow-env"]],
  ["--allow-read=.", "A = 1", ["--allow-env"]],
  ["--allow-env", "A = 1", ["--allow-read=."]],
  ["--allow-env --allow-read=.", 'env_files = "../outside.env"', ["--allow-read="]],
  ["--allow-env --allow-read=. --ignore-env", "A = 1", ["--ignore-env"]],
  ["--allow-env --allow-read=. --ignore-env=A", "A = 1", ["--ignore-env"]],
  ["--allow-env=A,TESTENV_* --allow-read=.", 'A = 1\n"B*" = { unset = true }', ["--allow-env"]],
  ["--allow-env=A,TESTENV_* --allow-read=.", "A = 1\ninherit = []", ["--allow-env"]],
  ["--allow-env=A,TESTENV_* --allow-read=.", 'A = 1\nleaks = "error"', ["--allow-env"]],
];
for (const [flags, config, error] of PERMISSIONS) {
  test(`the sources, preloaded with ${flags}, on ${JSON.stringify(config)}`, async () => {
    const made = project({ "testenv.toml": config, ".env": "A=1\nPASS=pa$sword", "a.test.js": expects("A", "1") });
    const result = await made.run(`deno test --no-check --preload ${SETUP} ${flags}`);
    if (error) assertStopped(result, ...error);
    else assert.equal(result.code, 0, result.output);
    assert.equal(result.output.includes("RAN"), !error);
  });
}

test("a search that the permissions cut short names the flag", async () => {
  const made = project({
    "testenv.toml": "A = 1",
    "packages/api/a.test.js": `import "@testenv/core/setup";${expects("A", "1")}`,
  });
  for (
    const [cwd, given, enough] of [["packages/api", "--allow-read=.", "--allow-read=../.."], [
      ".",
      "",
      "--allow-read=.",
    ]]
  ) {
    assertStopped(await made.run(`deno test --allow-env ${given}`, { cwd }), `${enough} `);
    await made.ok(`deno test --allow-env ${enough}`, { cwd });
  }
});
