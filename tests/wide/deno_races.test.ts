import assert from "node:assert/strict";
import { test } from "node:test";
import { project } from "../support/project.ts";

const FILE = `import "@testenv/core/setup";
Deno.test("t", () => { if (Deno.env.get("BOTH") !== "a:x pw") throw new Error("wrong: " + Deno.env.get("BOTH")); });`;

test("24 files side by side all see one run, ten times out of ten", async () => {
  const files = Array.from({ length: 24 }, (_, at) => [`${at}.test.js`, FILE]);
  const made = project({
    ...Object.fromEntries(files),
    "testenv.toml": `
MY_SECRET = { value = "{OLD_SECRET}", transform = true }
OLD_SECRET = { unset = true }
LIST = { value = "{LIST}:x", transform = true }
BOTH = { value = "{LIST} {MY_SECRET}", transform = true }`,
  });
  for (let round = 0; round < 10; round++) {
    const { output } = await made.ok("deno test -A --parallel", {
      env: { DENO_JOBS: "8", LIST: "a", OLD_SECRET: "pw" },
    });
    assert.match(output, /24 passed/);
  }
});
