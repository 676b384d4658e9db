// The modules by which SvelteKit and Astro give out the environment, under the real frameworks.
import assert from "node:assert/strict";
import { test } from "node:test";
import { project } from "../support/project.ts";

const FILES = { "package.json": '{ "type": "module" }', ".env": "DB=pg://live.invalid\nKEY=made-up" };
const recording = (from, values) =>
  `import { test } from "vitest"; import { writeFileSync } from "node:fs"; ${from}
test("t", () => writeFileSync("seen.record", JSON.stringify(${values})));`;

const svelteKit = (plugins) => ({
  "vitest.config.js": `import { sveltekit } from "@sveltejs/kit/vite"; import testenv from "@testenv/core/vitest";
export default { plugins: ${plugins} };`,
  "src/app.html": "%sveltekit.head%%sveltekit.body%",
  "src/env.js": "export const variables = { DB: {}, KEY: {} };",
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

async function runWith(files, config) {
  const made = project({ ...FILES, ...files, "testenv.toml": config }, "newest");
  const { output } = await made.ok("vitest run", { env: { ASTRO_TELEMETRY_DISABLED: "1" } });
  return { output, seen: made.records().seen };
}

for (
  const [title, files] of [
    ["SvelteKit first", svelteKit("[sveltekit(), testenv()]")],
    ["SvelteKit last", svelteKit("[testenv(), sveltekit()]")],
    ["Astro", ASTRO],
  ]
) {
  test(`${title}: its module has the config's values`, async () => {
    const { output, seen } = await runWith(files, 'DB = "pg://localhost"\nKEY = "for-tests"');
    assert.deepEqual(seen, { DB: "pg://localhost", KEY: "for-tests" });
    assert.doesNotMatch(output, /testenv: warning/);
  });

  test(`${title}: a warning names what its module cannot follow`, async () => {
    const { output } = await runWith(
      files,
      'DB = { value = "db{TESTENV_WORKER_ID}", transform = true }\nKEY = { unset = true }',
    );
    assert.match(output, /warning: .* modules still have KEY /);
    assert.match(output, /warning: .* modules have the first worker's DB /);
  });
}
