// An error must be seen under every reporter.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertStopped } from "../support/project.ts";
import { suite, unwired } from "../support/runners.ts";

const DENO = ["-q", "--reporter=dot", "--reporter=tap", "--reporter=junit"];
const DENO_PRELOAD = "deno test --no-check --preload ../node_modules/@testenv/core/npm/dist/setup.deno.mjs";
const NODE = ["--test-reporter=dot", "--test-reporter=junit"];

/** A runner, its quiet flags, and what `suite` takes as its overrides. */
const QUIET = [
  ...["deno", "deno, oldest"].flatMap((name) => [
    [name, DENO, {}],
    [name, DENO, { ...unwired(name), command: `${DENO_PRELOAD} --allow-env --allow-read=. --allow-write=.` }],
  ]),
  ...["node:test", "node:test, newest"].map((
    name,
  ) => [name, NODE, { command: "node --import @testenv/core/setup --test" }]),
  ["bun", ["--dots", "--parallel=2 --only-failures"], {}],
  ["mocha", ["--reporter=min", "--reporter=xunit --parallel --jobs=2"], {
    command: "mocha -r @testenv/core/setup b/*.mjs",
  }],
  ["jest", ["--silent --reporters=summary --reporters=default"], {}],
  ["vitest forks", ["--silent --reporter=dot", "--reporter=junit"], { command: "vitest run" }],
];

for (const [name, flags, overrides] of QUIET) {
  test(`${name}: a failed guard shows its cause, before and after a file's import: ${overrides.command ?? ""}`, async () => {
    const made = suite(name, { "testenv.toml": 'DB = { hosts = "localhost" }' }, {
      "b/a": 'record("loaded"); process.env.DB = "module" + ".invalid"; test("t", () => record("ran"));',
    }, overrides);
    for (const flag of flags) {
      const command = `${overrides.command ?? made.serial} ${flag}`;
      assertStopped(await made.run(command, { env: { DB: "shell.invalid" } }), "testenv.toml:1", "shell.invalid");
      assert.deepEqual(made.records(), {});
      assertStopped(await made.run(command), "testenv.toml:1", "module.invalid");
      assert.deepEqual(made.records(), { loaded: null });
    }
  });
}
