import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { codeBlocks, PAGES, readPage } from "../support/markdown.ts";
import { home, project } from "../support/project.ts";
import { probes, suite } from "../support/runners.ts";

for (const page of PAGES.filter((each) => codeBlocks([each]).some(({ language }) => language === "console"))) {
  test(`the commands in ${page} give what it says`, async () => {
    const made = project({ "package.json": "{}", "node_modules/.bin/.keep": "" });
    // npx looks for a package only in the project's own node_modules.
    for (const name of ["@testenv", ".bin/testenv"]) {
      fs.symlinkSync(path.join(home, "current/node_modules", name), path.join(made.root, "node_modules", name));
    }
    for (const { file, language, text } of codeBlocks([page])) {
      if (file) made.write(file, text);
      if (language !== "console") continue;
      for (const [, command, expected] of text.matchAll(/^\$ (.*)\n((?:[^$].*\n)*)/gm)) {
        const { code, output } = await made.run(command, { env: { npm_config_update_notifier: "false" } });
        assert.equal(code !== 0, expected.includes("error: "), `${command}\n${output}`);
        if (expected) assert.equal(output, expected);
      }
    }
  });
}

for (
  const [runner, file, command] of [["vitest forks", "vitest.config.mjs", "vitest run"], [
    "jest",
    "jest.config.cjs",
    "jest",
  ], ["mocha", ".mocharc.jsonc", "mocha a.test.mjs"]]
) {
  test(`the ${file} in docs/runners.md works`, async () => {
    const files = { [file]: codeBlocks(["docs/runners.md"]).find((block) => block.file === file).text };
    const made = suite(runner, { "testenv.toml": "A = 1" }, probes(["a"]), { files });
    await made.ok(command);
    assert.equal(made.records().a.A, "1");
  });
}

test("every link in the manual leads to something that the npm package has", () => {
  const installed = path.join(home, "current/node_modules/@testenv/core");
  for (const page of PAGES) {
    for (const [, target, anchor] of readPage(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)) {
      const file = target ? path.join(path.dirname(page), target) : page;
      assert.ok(fs.existsSync(path.join(installed, file)), `${page}: ${target}`);
      if (!anchor) continue;
      const anchors = Array.from(
        readPage(file).matchAll(/^#+ (.*)/gm),
        ([, title]) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"),
      );
      assert.ok(anchors.includes(anchor), `${page}: ${target}#${anchor}`);
    }
  }
});

for (const [file, leaks] of [["leaks.test.js", true], ["tidies.test.js", false], ["copies.test.js", false]]) {
  test(`the ${file} in docs/leaks.md ${leaks ? "is" : "is not"} a leak`, async () => {
    const textOf = (name) => codeBlocks(["docs/leaks.md"]).find((block) => block.file === name).text;
    const made = suite("jest", { "testenv.toml": textOf("testenv.toml") }, { a: textOf(file) });
    const { code, output } = await made.run(made.serial);
    assert.equal(code !== 0, leaks, output);
    assert.equal(output.includes("this test leaked REGION (changed)"), leaks, output);
  });
}

test("no page or message gives npx or bunx the name of someone else's package", () => {
  const command = fs.readFileSync(path.join(home, "current/node_modules/@testenv/core/npm/dist/bin.cjs"), "utf8");
  for (const text of [command, ...PAGES.map(readPage)]) assert.doesNotMatch(text, /\b(npx|bunx|dlx) testenv/);
});
