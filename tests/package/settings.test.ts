import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { project } from "../support/project.ts";
import { SIX, under, versionsOf, vitestConfig } from "../support/runners.ts";

const BUNDLE = "esbuild --bundle --platform=browser --format=esm --log-level=warning";
const WORKER = `import { defineSettings, secret } from "@testenv/core/settings";
import * as v from "valibot";
const schema = v.object({ port: v.number(), pin: v.pipe(v.string(), v.transform(secret)), limits: v.object({ free: v.number() }) });
const attempt = (run) => { try { return run(); } catch (error) { return error.message; } };
export default {
  async test(_, env) {
    const settings = defineSettings(schema, { env });
    const overridden = await settings.override({ port: 1 }, async () => (await 0, settings.get().port));
    console.log(JSON.stringify([typeof process, settings.get(), settings.get().pin.reveal(), overridden]));
    console.log(attempt(defineSettings(schema).get), attempt(defineSettings(schema, { env, envFiles: ".env" }).get));
  },
};`;
const CAPNP = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (services = [(name = "main", worker = (
  modules = [(name = "out.js", esModule = embed "out.js")],
  compatibilityDate = "2024-01-01",
  bindings = [(name = "PORT", text = "81"), (name = "PIN", text = "1234"), (name = "LIMITS", json = "{\\"free\\": 2}")],
))]);`;

for (
  const [build, flag] of [["the npm package", ""], [
    "the sources",
    `--alias:@testenv/core/settings=${checkout}/src/settings/mod.ts`,
  ]]
) {
  test(`settings from ${build} run in a Worker, which has no process and no files`, async () => {
    const made = project({ "worker.js": WORKER, "config.capnp": CAPNP });
    const workerd = path.join(checkout, "tests/tools/current/node_modules/.bin/workerd");
    const { output } = await made.ok(`${BUNDLE} ${flag} worker.js --outfile=out.js && ${workerd} test config.capnp`);
    assert.ok(output.includes('["undefined",{"port":81,"pin":"***","limits":{"free":2}},"1234",1]'), output);
    assert.match(output, /lacks an environment.*"env"[^]*lacks a file system/);
  });
}

test("settings for a Worker are under 45 KB", async () => {
  const made = project({ "a.js": 'export * from "@testenv/core/settings";' });
  await made.ok(`${BUNDLE} --minify a.js --outfile=out.js`);
  assert.ok(fs.statSync(path.join(made.root, "out.js")).size < 45_000);
});

under(["vitest forks"], "in a simulated browser, settings still read files", {
  files: { ...vitestConfig({ environment: "jsdom" }), "testenv.toml": "", "a.env": "A=1" },
  tests: {
    a: `import { defineSettings } from "../node_modules/@testenv/core/npm/dist/settings.portable.mjs"; import { z } from "zod";
test("t", () => assert.equal(defineSettings(z.object({ a: z.number() }), { envFiles: "a.env" }).get().a, 1));`,
  },
});

for (const runner of versionsOf(...SIX)) {
  const own = /^(jest|vitest|bun)/.exec(runner)?.[0], from = { vitest: "vitest", bun: "bun:test" }[own];
  const checks = [
    "assert.deepEqual",
    'require("node:assert").deepEqual',
    ...own ? ["toEqual", "toStrictEqual", "toMatchObject"].map((name) => `(a, b) => expect(a).${name}(b)`) : [],
  ];
  under([runner], "secrets compare by value, and a diff shows neither", {
    files: { "testenv.toml": "" },
    tests: {
      a: `${from ? `import { expect } from "${from}";` : ""} const { secret } = require("@testenv/core/settings");
const pair = (end) => [{ pin: secret(["made", "up1"].join("")) }, { pin: secret(["made", end].join("")) }];
for (const check of [${checks}]) {
  test("same", () => { check(...pair("up1")); assert.throws(() => check(...pair("up2"))); console.log("COMPARED"); });
  test("differs", () => check(...pair("up2")));
}`,
    },
    fails: true,
    hides: [/madeup/, /Missing expected exception/],
    then: (_, output) => assert.ok(output.match(/^\W*COMPARED/gm)?.length >= checks.length, output),
  });
}

for (const runtime of ["node", "bun", "deno run -A"]) {
  test(`--help prints and exits 0 under ${runtime}`, async () => {
    const made = project({
      "a.mjs": `import { defineSettings } from "@testenv/core/settings"; import { z } from "zod";
defineSettings(z.object({ port: z.number() }), { help: true, args: process.argv.slice(2) }).get();`,
    });
    assert.match(
      (await made.ok(`${runtime} a.mjs --help`)).stdout,
      /^Options:\n {2}--port VALUE {2}\(PORT\)[^]*--help/,
    );
  });
}
