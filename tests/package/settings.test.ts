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
    const hosts = v.array(v.object({ ms: v.pipe(v.number(), v.transform((n) => n * 1000)) }));
    const loose = defineSettings(v.looseObject({ hosts, ids: v.set(v.number()) }), { env: { HOSTS__0__MS: "2", IDS: "1", X: "y" }, args: ["--ids=2"] });
    console.log(JSON.stringify([loose.load(loose.get()), [...loose.get().ids], loose.explain().ids]), loose.example());
    const throws = () => { throw new Error("no pg://u:hidden@h"); };
    console.log(attempt(defineSettings(schema, { env: { PORT: "x" }, sources: [throws] }).get));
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
    assert.ok(output.includes('[{"hosts":[{"ms":2000}],"ids":{},"X":"y"},[2],"--ids"] # Required; a list'), output);
    assert.match(output, /it threw: no \*\*\*\n.*port: must be a number \(from PORT in the option env\)/);
    assert.match(output, /lacks an environment.*"env"[^]*lacks a file system/);
  });
}

test("settings for a Worker are under 50 KB", async () => {
  const made = project({ "a.js": 'export * from "@testenv/core/settings";' });
  await made.ok(`${BUNDLE} --minify a.js --outfile=out.js`);
  assert.ok(fs.statSync(path.join(made.root, "out.js")).size < 50_000);
});

const LOAD = 'const { z } = require("zod"), { defineSettings } = require("@testenv/core/settings");';
const PAY = 'defineSettings(z.object({ pay: z.string().default("none") }), { envFiles: ".env.live" }).get().pay';

under(SIX, "settings bring back nothing that the config unset, even after process.env was replaced", {
  files: { "testenv.toml": "PAY = { unset = true }", ".env.live": "PAY=made-up" },
  tests: {
    a: `${LOAD} test("t", () => {
  assert.equal(${PAY}, "none");
  const { env } = process;
  process.env = {};
  try { assert.equal(${PAY}, "none"); } finally { process.env = env; }
});`,
  },
});

test("inside testenv --, settings obey the config and keep their arguments", async () => {
  const made = project({
    "testenv.toml": 'PAY = { matches = "whole" }',
    ".env.live": "PAY=made-up",
    "a.cjs": `${LOAD} const options = { envFiles: ".env.live", args: process.argv.slice(2) };
console.log(defineSettings(z.object({ pay: z.string() }), options).get().pay);`,
  });
  assert.match((await made.run("testenv -- node a.cjs")).output, /pay: fails the guard at testenv\.toml:1/);
  assert.match((await made.run("testenv -- node a.cjs --pay=own")).output, /fails the guard.*from --pay/);
  assert.equal((await made.ok("testenv -- node a.cjs --pay=whole && node a.cjs")).stdout, "whole\nmade-up\n");
});

const PORT = "defineSettings(z.object({ port: z.number().default(1) }), { args: process.argv.slice(2) }).get().port";
const ARGS_TESTS = {
  a: `${LOAD} test("t", () => {
  assert.equal(${PORT}, 1);
  const args = ["--port", "4", ...process.argv.slice(2)];
  assert.equal(defineSettings(z.object({ port: z.number() }), { args }).get().port, 4);
  process.argv = [...process.argv.slice(0, 2), "--port", "2"];
  assert.equal(${PORT}, 2);
  assert.equal(String(execFileSync("node", ["app.cjs", "--port", "3"])), "3\\n");
});`,
};
const ARGS_FILES = { "testenv.toml": "", "app.cjs": `${LOAD} console.log(String(${PORT}));` };
under([...SIX, "vitest threads"], "the runner's flags are not the application's", {
  files: ARGS_FILES,
  tests: ARGS_TESTS,
});

test("Mocha's flags are not the application's where there is no setup", async () => {
  const made = project({ "a.cjs": `${LOAD} it("t", () => require("node:assert").equal(${PORT}, 1));` });
  await made.ok("mocha --reporter=dot a.cjs");
});

test("a schema that cannot be looked into is refused with one line [oldest]", async () => {
  const made = project({
    "a.cjs": `const { defineSettings } = require("@testenv/core/settings"), { Schema } = require("effect");
const struct = Schema.Struct({});
for (const schema of [...["joi", "yup", "zod-before-standard"].map((name) => require(name).object({})), struct, Schema.standardSchemaV1(struct)]) {
  try { defineSettings(schema); } catch (error) { console.log(error.message.replace(/.* version of /, "")); }
}`,
  }, "oldest");
  const OTHER = "Use a version with Standard Schema and Standard JSON Schema, or write it in Zod, Valibot or ArkType.";
  assert.deepEqual((await made.ok("node a.cjs")).stdout.trimEnd().split("\n"), [
    "Joi. Upgrade to Joi 18.3 or later.",
    `yup. ${OTHER}`,
    "Zod 3. Upgrade to Zod 3.24 or later.",
    `Effect. ${OTHER}`,
    `Effect. ${OTHER}`,
  ]);
});

const TYPES = `import { defineSettings, secret, type SettingsSchema } from "@testenv/core/settings";
declare const schema: SettingsSchema<{ PORT: string }, { port: number }>;
const options = { envFiles: [".env"], args: ["a"], configFile: ["a", { path: "b", section: "c" }], aliases: { a: ["B"] } } as const;
const settings = defineSettings(schema, options);
export const port: number = settings.load(settings.get()).port + secret(1).reveal();
using _ = settings.override({ port: 1 });
// @ts-expect-error there is no such field
settings.override({ prot: 1 });`;
for (const [version, tsc] of [["5.2, the oldest", "node ../node_modules/typescript/bin/tsc"], ["the newest", "tsc"]]) {
  test(`the settings' declarations compile by themselves under TypeScript ${version}`, async () => {
    const compilerOptions = {
      types: [],
      strict: true,
      noEmit: true,
      module: "nodenext",
      target: "es2022",
      lib: ["es2022"],
    };
    const made = project(
      { "a.mts": TYPES, "a.cts": TYPES, "tsconfig.json": JSON.stringify({ compilerOptions }) },
      "oldest",
    );
    await made.ok(tsc);
  });
}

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
