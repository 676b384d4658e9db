import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { readPage } from "../support/markdown.ts";

test("imports go one way, in the order of the design page", () => {
  const order = Array.from(readPage("docs/design.md").matchAll(/^\| `(\w+)` /gm), ([, folder]) => folder);
  assert.deepEqual(order.toSorted(), fs.readdirSync(path.join(checkout, "src")).sort());
  for (
    const file of fs.readdirSync(path.join(checkout, "src"), { recursive: true }).filter((name) => name.endsWith(".ts"))
  ) {
    const own = file.split(path.sep)[0];
    for (const [, target] of readPage(`src/${file}`).matchAll(/from "(\.[^"]*)"/g)) {
      const other = path.join(path.dirname(file), target).split(path.sep)[0];
      assert.ok(
        own === other || (own !== "cli" && order.slice(0, order.indexOf(own)).includes(other)),
        `${file} imports ${target}`,
      );
    }
  }
});

const sourcesIn = (...folders) =>
  folders.flatMap((folder) =>
    fs.readdirSync(path.join(checkout, "src", folder)).map((name) => [name, readPage(`src/${folder}/${name}`)])
  );

test("a first load never meets the note or a runner", () => {
  for (const [name, text] of sourcesIn("config", "resolve", "load")) {
    assert.doesNotMatch(text, /\bNote\b|TESTENV_STATE|_MARK\b|VITEST|JEST|MOCHA|NODE_TEST|BUN_TEST/, name);
  }
});
