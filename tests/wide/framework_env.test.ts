// The ways in which frameworks give out the environment, under the real ones.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertStopped, project } from "../support/project.ts";

const FILES = { "package.json": '{ "type": "module" }', ".env": "DB=pg://live.invalid\nKEY=made-up" };
const recording = (from, values) =>
  `import { test } from "vitest"; import { writeFileSync } from "node:fs"; ${from}
test("t", () => writeFileSync("seen.record", JSON.stringify(${values})));`;

const svelteKit = (plugins) => ({
  "vitest.config.js": `import { sveltekit } from "@sveltejs/kit/vite"; import testenv from "@testenv/core/vitest";
export default { plugins: ${plugins} };`,
  "src/app.html": "%sveltekit.head%%sveltekit.body%",
  "src/env.js": 'import { z } from "zod"; export const variables = { DB: {}, KEY: { schema: z.string().optional() } };',
  "src/a.test.js": recording('import { DB, KEY } from "$app/env/private";', "{ DB, KEY }"),
});

const ASTRO = {
  "astro.config.mjs": `import { envField } from "astro/config";
const field = (access) => envField.string({ context: "server", access, optional: true });
export default { env: { schema: { DB: field("public"), KEY: field("secret") } } };`,
  "vitest.config.js": `import { getViteConfig } from "astro/config"; import testenv from "@testenv/core/vitest";
export default getViteConfig({ plugins: [testenv()] });`,
  "src/a.test.js": recording('import { DB, KEY } from "astro:env/server";', "{ DB, KEY }"),
};

const NUXT = {
  "nuxt.config.mjs": 'export default { telemetry: false, runtimeConfig: { db: process.env.DB, key: "" } };',
  "app.vue": "<template><p /></template>",
  "vitest.config.js":
    `import { defineVitestConfig } from "@nuxt/test-utils/config"; import testenv from "@testenv/core/vitest";
export default defineVitestConfig({ plugins: [testenv()], server: { fs: { strict: false } }, test: { environment: "nuxt" } });`,
  ".env.test": "DB=pg://live.invalid\nNUXT_KEY=made-up",
  "a.test.js": recording("", "{ DB: useRuntimeConfig().db, KEY: useRuntimeConfig().key || undefined }"),
};

const nest = (options) => ({
  "vitest.config.js": 'import testenv from "@testenv/core/vitest"; export default { plugins: [testenv()] };',
  "a.test.js": recording(
    `import "reflect-metadata"; import { ConfigModule, ConfigService } from "@nestjs/config"; import { Test } from "@nestjs/testing";
const made = await Test.createTestingModule({ imports: [ConfigModule.forRoot(${options})] }).compile();`,
    '{ DB: made.get(ConfigService).get("DB"), KEY: made.get(ConfigService).get("KEY") }',
  ),
});

const QUIET = { ASTRO_TELEMETRY_DISABLED: "1", NUXT_TELEMETRY_DISABLED: "1", WRANGLER_SEND_METRICS: "false" };

for (
  const [title, files, key = "KEY"] of [
    ["SvelteKit first", svelteKit("[sveltekit(), testenv()]")],
    ["SvelteKit last", svelteKit("[testenv(), sveltekit()]")],
    ["Astro", ASTRO],
    ["Nuxt", NUXT, "NUXT_KEY"],
    ["NestJS", nest("{ expandVariables: true, validate: (values) => values }")],
  ]
) {
  test(`${title} has what the config sets, and not what it unsets`, async () => {
    const made = project({ ...FILES, ...files }, "newest");
    for (const [entry, KEY] of [['"for-tests"', "for-tests"], ["{ unset = true }", undefined]]) {
      made.write("testenv.toml", `DB = "pg://localhost"\n${key} = ${entry}`);
      const { output } = await made.ok("vitest run", { env: QUIET });
      assert.deepEqual({ KEY: undefined, ...made.records().seen }, { DB: "pg://localhost", KEY });
      assert.doesNotMatch(output, /testenv:/);
    }
  });
}

for (const [title, files] of [["SvelteKit", svelteKit("[sveltekit(), testenv()]")], ["Astro", ASTRO]]) {
  test(`${title} has each worker's own values`, async () => {
    const file = files["src/a.test.js"].replace('"seen.record"', 'process.env.TESTENV_WORKER_ID + ".record"');
    const config =
      'DB = { value = "pg://localhost/app", per_worker = true }\nKEY = { value = 4000, per_worker = true }';
    const made = project(
      { ...FILES, ...files, "src/a.test.js": file, "src/b.test.js": file, "testenv.toml": config },
      "newest",
    );
    await made.ok("vitest run --maxWorkers=2", { env: QUIET });
    assert.deepEqual(made.records(), {
      1: { DB: "pg://localhost/app_1", KEY: "4000" },
      2: { DB: "pg://localhost/app_2", KEY: "4001" },
    });
  });
}

test("in Cloudflare's pool the values arrive as bindings, or the run stops", async () => {
  const made = project({
    "package.json": '{ "type": "module" }',
    "wrangler.toml": 'name = "a"\ncompatibility_date = "2026-01-01"\n[vars]\nAPI = "http://live.invalid"',
    ".dev.vars": "DB=pg://live.invalid\nKEY=made-up",
    "vitest.config.js":
      `import { cloudflareTest } from "@cloudflare/vitest-plugin"; import testenv from "@testenv/core/vitest";
const options = { wrangler: { configPath: "./wrangler.toml" }, remoteBindings: false };
export default { plugins: [testenv(), cloudflareTest({ ...options, miniflare: { cf: false, bindings: { MODE_OF_APP: process.env.MODE_OF_APP } } })] };`,
    "a.test.js": `import { env } from "cloudflare:workers"; import { expect, test } from "vitest";
test("t", () => expect([env.DB, env.KEY, env.MODE_OF_APP]).toEqual(["pg://localhost", undefined, "test"]));`,
  }, "newest");
  const runWith = (more) => {
    made.write("testenv.toml", `DB = "pg://localhost"\nKEY = { unset = true }\nMODE_OF_APP = "test"\n${more}`);
    return made.run("vitest run", { env: QUIET });
  };
  const passed = await runWith("");
  assert.equal(passed.code, 0, passed.output);
  assertStopped(await runWith('REGION = "eu"'), "the config's REGION: they run in workerd", "no tests");
  assertStopped(await runWith('API = { hosts = "localhost" }'), "API (from the Worker's bindings)", "no tests");
});
