import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { readPage } from "../support/markdown.ts";
import { home, project } from "../support/project.ts";

test("both packages are fit for JSR", async () => {
  for (const folder of [".", "src/cli"]) {
    await project({}).ok(`cd "${path.join(checkout, folder)}" && deno publish --dry-run --allow-dirty`);
  }
});

test("the tarball passes publint and attw", async () => {
  const tarball = path.join(home, "package.tgz");
  await project({}).ok(`publint --strict "${tarball}" && attw "${tarball}"`);
});

test("the package installs from git with the manual's command", async () => {
  const install = /`(npm install [^`]*)git\+file:[^`]*`/.exec(readPage("docs/install.md"))?.[1];
  assert.ok(install, "the manual has no command that installs from git");
  const made = project({ "package.json": "{}", "testenv.toml": "A = 1" }, null);
  const copy =
    `git -C "${checkout}" ls-files -co --exclude-standard -z | tar -C "${checkout}" --null -T - --ignore-failed-read -c | tar -C source -x`;
  const commit =
    "git -C source init -q && git -C source add -A && git -C source -c user.name=test -c user.email=test@example.com commit -qm copy";
  // npm may need the caller's proxy and certificate settings.
  await made.ok(`mkdir source && ${copy} && ${commit} && ${install}"git+file://$PWD/source"`, {
    env: { ...process.env },
    timeout: 600_000,
  });
  assert.match((await made.ok("node_modules/.bin/testenv --verbose")).stdout, /SET {3}A=1/);
});

test("the setup can be bundled into a user's own file", async () => {
  const made = project({
    "testenv.toml": "A = 1",
    "a.mjs": 'import "@testenv/core/setup"; console.log(process.env.A);',
  });
  for (const [format, file] of [["cjs", "out.cjs"], ["esm", "out.mjs"]]) {
    const line =
      `esbuild a.mjs --bundle --platform=node --format=${format} --outfile=${file} && node ${file} && testenv -- node ${file}`;
    assert.equal((await made.ok(line)).stdout, "1\n1\n");
  }
});

test("the setup can be bundled by Bun", async () => {
  const made = project({
    "testenv.toml": "A = 1",
    "a.mjs": 'import "@testenv/core/setup"; console.log(process.env.A);',
  });
  await made.ok("bun build a.mjs --target=bun --outfile=out/a.js");
  assert.equal((await made.ok("bun out/a.js")).stdout, "1\n");
});

test("a program that imports the core and the settings can be compiled to Bun's bytecode", async () => {
  const made = project({
    "a.mjs":
      `import { withEnv } from "@testenv/core"; import { defineSettings } from "@testenv/core/settings"; import { z } from "zod";
console.log(withEnv({ PORT: "2" }, defineSettings(z.object({ port: z.number(), name: z.string() }), { envFiles: "a.env" }).get));`,
    "a.env": "NAME=shop",
  });
  const { stdout } = await made.ok("bun build a.mjs --compile --bytecode --outfile app >&2 && ./app");
  assert.match(stdout, /port: 2,\s+name: "shop"/);
});

for (const provider of ["babel", "v8"]) {
  test(`a linked install is not counted in Jest's coverage [${provider}]`, async () => {
    const made = project({
      "package.json": "{}",
      "testenv.toml": "A = 1",
      "jest.config.cjs": 'module.exports = require("@testenv/core/jest").withTestenv({});',
      "own.js": "exports.read = () => process.env.B;",
      "a.test.js": 'test("t", () => void require("@testenv/core").withEnv({ B: "1" }, require("./own.js").read));',
    });
    // Babel instruments a clone only inside the project, and V8's provider lists even an empty file there.
    const clone = path.join(provider === "babel" ? made.root : project({}).root, "clone");
    fs.cpSync(path.join(home, "current/node_modules/@testenv/core"), clone, { recursive: true });
    fs.mkdirSync(path.join(made.root, "node_modules/@testenv"), { recursive: true });
    fs.symlinkSync(clone, path.join(made.root, "node_modules/@testenv/core"), "junction");
    await made.ok(`jest --no-cache --coverage --coverageProvider=${provider} --coverageReporters=json`);
    const covered = Object.keys(JSON.parse(made.read("coverage/coverage-final.json")));
    assert.deepEqual(covered.map((file) => path.basename(file)), ["own.js"]);
  });
}
