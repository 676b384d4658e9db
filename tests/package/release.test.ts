import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { test } from "node:test";
import manifest from "../../package.json" with { type: "json" };
import { checkout } from "../../scripts/packed.ts";
import { project } from "../support/project.ts";

test("a tag must be the version in all four places", async () => {
  const made = project({});
  const check = (tag) => made.run(`cd "${checkout}" && node scripts/check_version.mjs ${tag}`);
  assert.equal((await check(`v${manifest.version}`)).code, 0);
  const { code, stderr } = await check("v99.0.0");
  assert.deepEqual([code, stderr.match(/but the tag is/g).length], [1, 4]);
});

test("both packages can be published to JSR from a checkout with nothing installed", async () => {
  const made = project({}, null);
  for (const name of "package.json deno.json mod.ts internal.ts src schema.json README.md LICENSE".split(" ")) {
    fs.cpSync(path.join(checkout, name), path.join(made.root, name), { recursive: true });
  }
  fs.rmSync(path.join(made.root, ".git"), { recursive: true });
  const workflow = fs.readFileSync(path.join(checkout, ".github/workflows/publish.yml"), "utf8");
  const commands = workflow.match(/deno publish.*/g);
  assert.equal(commands.length, 2);
  for (const command of commands) await made.ok(`${command} --dry-run`);
});

const actionlint = process.env.ACTIONLINT ?? "actionlint";
const skip = spawnSync(actionlint, ["--version"]).status !== 0 && "actionlint is not installed";
test("the workflows pass actionlint", { skip }, async () => {
  await project({}).ok(`cd "${checkout}" && "${actionlint}" .github/workflows/*.yml`);
});
