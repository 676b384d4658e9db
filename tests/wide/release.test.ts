import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { test } from "node:test";
import manifest from "../../package.json" with { type: "json" };
import { checkout } from "../../scripts/packed.ts";
import { project } from "../support/project.ts";

const VERSIONED = ["package.json", "deno.json", "src/cli/deno.json", "src/cli/help.ts"];
const read = (name) => fs.readFileSync(path.join(checkout, name), "utf8");

/** A copy of what the check reads, ready for a release of `version`. */
function readyFor(version) {
  const files = VERSIONED.map((name) => [name, read(name).replaceAll(`${manifest.version}"`, `${version}"`)]);
  const made = project({ ...Object.fromEntries(files), "README.md": "Install it from npm." }, null);
  return { ...made, check: (tag) => made.run(`node "${checkout}/scripts/check_version.mjs" ${tag}`) };
}

test("a tag must be the version in all five places", async () => {
  const { check } = readyFor(manifest.version);
  assert.equal((await check(`v${manifest.version}`)).code, 0);
  const { code, stderr } = await check("v99.0.0");
  assert.deepEqual([code, stderr.match(/but the tag is/g).length], [1, 5]);
});

test("the command must import the core of the same release", async () => {
  const made = readyFor("99.0.0");
  made.write("src/cli/deno.json", made.read("src/cli/deno.json").replace("core@99.0.0", "core@98.0.0"));
  const { code, stderr } = await made.check("v99.0.0");
  assert.deepEqual([code, stderr], [1, "src/cli/deno.json imports the core at 98.0.0, but the tag is v99.0.0.\n"]);
});

test("a prerelease is refused, even where every place agrees with its tag", async () => {
  const { code, stderr } = await readyFor("1.2.0-rc.1").check("v1.2.0-rc.1");
  assert.equal(code, 1);
  assert.equal(stderr, "The tag v1.2.0-rc.1 is not of the form v1.2.3. Prereleases are not published.\n");
});

test("a README that says that there is no release is refused", async () => {
  const made = readyFor(manifest.version);
  for (const text of ["It is not on npm or JSR yet, so pack it.", "It is not on npm\nor JSR yet."]) {
    made.write("README.md", text);
    const { code, stderr } = await made.check(`v${manifest.version}`);
    assert.equal(code, 1);
    assert.match(stderr, /^README\.md still says "not on npm or JSR yet"/);
  }
});

test("both packages can be published to JSR from a checkout with nothing installed", async () => {
  const made = project({}, null);
  for (const name of "package.json deno.json mod.ts internal.ts src schema.json README.md LICENSE".split(" ")) {
    fs.cpSync(path.join(checkout, name), path.join(made.root, name), { recursive: true });
  }
  fs.rmSync(path.join(made.root, ".git"), { recursive: true });
  const workflow = read(".github/workflows/publish.yml");
  const commands = workflow.match(/(?<=run: ).*deno publish.*/g);
  assert.equal(commands.length, 2);
  for (const command of commands) await made.ok(`${command} --dry-run`);
});

const actionlint = process.env.ACTIONLINT ?? "actionlint";
const skip = spawnSync(actionlint, ["--version"]).status !== 0 && "actionlint is not installed";
test("the workflows pass actionlint", { skip }, async () => {
  await project({}).ok(`cd "${checkout}" && "${actionlint}" .github/workflows/*.yml`);
});
