import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import manifest from "../../package.json" with { type: "json" };
import { checkout } from "../../scripts/packed.ts";
import { npmLayerOf, publishToJsr } from "../support/jsr.ts";
import { assertStopped, project } from "../support/project.ts";
import { sees, suite, vitestConfig } from "../support/runners.ts";

const { published, env } = await publishToJsr();
const CONFIG = { "testenv.toml": 'A = "1"\nDB = { value = "db{TESTENV_WORKER_ID}", transform = true }' };
const DENO_TEST = 'Deno.test("t", () => { if (Deno.env.get("A") !== "1") throw new Error("no value"); });';

/** Puts the npm layer's package in the project's own node_modules, which hides the npm package above it. */
function installLayer(made) {
  for (const [file, text] of Object.entries(npmLayerOf(published.core))) {
    made.write(`node_modules/@testenv/core/${file}`, text);
  }
  fs.symlinkSync(path.join(checkout, "node_modules/@exodus"), path.join(made.root, "node_modules/@exodus"), "junction");
  return made;
}

for (
  const runner of ["bun", "bun --isolate", "node:test", "node:test --import", "vitest forks", "vitest threads", "mocha"]
) {
  test(`the npm layer sets the values [${runner}]`, async () => {
    const made = installLayer(suite(runner, CONFIG, { a: sees({ A: "1" }), b: sees({ A: "1" }) }));
    assert.doesNotMatch((await made.ok(made.serial)).output, /testenv:/);
  });
}

test("the npm layer serves Vitest's jsdom environment, and each file of a reused worker", async () => {
  const files = { ...CONFIG, ...vitestConfig({ environment: "jsdom", isolate: false }) };
  const changes = `${sees({ A: "1" })}\ntest("changes", () => { process.env.A = "2"; });`;
  const made = installLayer(suite("vitest forks", files, { a: changes, b: changes }));
  await made.ok(made.serial);
});

test("the npm layer has the API and the settings", async () => {
  const program = `import { loadEnv } from "@testenv/core"; import { defineSettings } from "@testenv/core/settings";
import { z } from "zod";
loadEnv();
console.log(defineSettings(z.object({ a: z.number() })).get().a + 1);`;
  const made = installLayer(project({ ...CONFIG, "a.mjs": program }));
  assert.equal((await made.ok("node a.mjs && bun a.mjs")).stdout, "2\n2\n");
});

test("with the npm layer, Jest says to install the npm package", async () => {
  const made = installLayer(suite("jest", CONFIG, { a: 'test("t", () => record("ran"));' }));
  const { code, output } = await made.run(made.serial);
  assert.notEqual(code, 0);
  assert.match(output, /Install the npm package in its place: npm install --save-dev @testenv\/core/);
  assert.deepEqual(made.records(), {});
});

test("the command depends on the exact version of the core", () => {
  const addresses = [...published.cli.values()].flatMap((bytes) =>
    String(bytes).match(/jsr:\/?@testenv\/core[^/"]*/g) ?? []
  );
  assert.ok(addresses.length > 1);
  assert.deepEqual([...new Set(addresses.map((each) => each.split("@").at(-1)))], [manifest.version]);
});

test("under Deno, the command and the setup work with the README's permissions", async () => {
  const made = project({ ...CONFIG, "deno.json": "{}", "a_test.ts": DENO_TEST }, null);
  assert.match((await made.ok("deno run -q -A jsr:@testenv/cli --verbose", { env })).stdout, /SET {3}A=1/);
  const run = "deno test --no-prompt --allow-env --allow-read=. --preload jsr:@testenv/core/setup";
  await made.ok(run, { env });
  made.write("testenv.toml", 'A = { value = "live", matches = "1" }');
  assertStopped(await made.run(run, { env }), "testenv.toml:1: A");
});

test("the task that init writes keeps a frozen lockfile", async () => {
  const made = project({ ...CONFIG, "deno.json": "{}", "a_test.ts": DENO_TEST }, null);
  await made.ok("deno add -q jsr:@testenv/core && deno run -q -A --no-lock jsr:@testenv/cli init", { env });
  await made.ok("deno install -q && deno task -q test --frozen", { env });
});

for (const pool of ["forks", "threads"]) {
  test(`under Deno, the Vitest plugin finds the setup [${pool}]`, async () => {
    const changes = `import { expect, test } from "vitest";
test("t", () => {
  expect([process.env.A, process.env.DB]).toEqual(["1", "db" + process.env.VITEST_POOL_ID]);
  process.env.A = "2";
});`;
    const made = project({
      ...CONFIG,
      "deno.json": '{ "nodeModulesDir": "auto" }',
      // Vitest ends a thread with a method that Deno lacks, and at times hears of that before it exits.
      "vitest.config.mjs": `import testenv from "@testenv/core/vitest";
const onUnhandledError = ({ message }) => message !== "Not implemented: parentPort.removeAllListeners";
export default { plugins: [testenv()], test: { pool: "${pool}", isolate: false, onUnhandledError } };`,
      ...Object.fromEntries(["a", "b", "c"].map((name) => [`${name}.test.js`, changes])),
    }, null);
    const { devDependencies } = JSON.parse(fs.readFileSync(path.join(checkout, "tests/tools/current/package.json")));
    await made.ok(`deno add -q jsr:@testenv/core npm:vitest@${devDependencies.vitest}`, { env });
    const { output } = await made.ok("deno run -A npm:vitest run --maxWorkers=2", { env });
    assert.match(output, /3 passed/);
  });
}
