import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { readPage } from "../support/markdown.ts";

const sources = fs.readdirSync(path.join(checkout, "src"), { recursive: true })
  .filter((name) => name.endsWith(".ts")).map((name) => name.replaceAll(path.sep, "/"));

/** The files of src/ that one imports. */
function importsOf(file, { withTypes }) {
  const statements = [...readPage(`src/${file}`).matchAll(/^(?:import|export) (type )?(?:[^";]* from )?"(\.[^"]*)"/gm)];
  return statements.filter(([, isType]) => withTypes || !isType)
    .map(([, , target]) => path.posix.join(path.posix.dirname(file), target));
}

/** The files whose code runs when one is imported. */
function reachedFrom(...entries) {
  const reached = new Set(entries);
  for (const file of reached) for (const next of importsOf(file, { withTypes: false })) reached.add(next);
  return [...reached];
}

const folderOf = (file) => file.split("/")[0];

test("imports go one way, in the order of the design page", () => {
  const order = Array.from(
    readPage("docs/design.md").split("\n## ")[0].matchAll(/^\| `(\w+)` /gm),
    ([, folder]) => folder,
  );
  assert.deepEqual(order.toSorted(), fs.readdirSync(path.join(checkout, "src")).sort());
  for (const file of sources) {
    const own = folderOf(file);
    const allowed = own === "cli" ? [own] : order.slice(0, order.indexOf(own) + 1);
    for (const other of importsOf(file, { withTypes: true })) {
      assert.ok(allowed.includes(folderOf(other)), `${file} imports ${other}`);
    }
  }
});

test("no import goes in a circle, not even of types", () => {
  const done = new Set();
  function visit(file, chain) {
    assert.ok(!chain.includes(file), [...chain.slice(chain.indexOf(file)), file].join(" > "));
    if (done.has(file)) return;
    for (const next of importsOf(file, { withTypes: true })) visit(next, [...chain, file]);
    done.add(file);
  }
  for (const file of sources) visit(file, []);
});

test("a first load runs no code of the applied state or of a runner", () => {
  const reached = reachedFrom("load/load.ts");
  assert.ok(reached.includes("resolve/resolve.ts"));
  assert.deepEqual(reached.filter((file) => ["apply", "setup", "lifecycle", "runners"].includes(folderOf(file))), []);
});

test("the setup reaches the readers and the resolver only through first_load.ts", () => {
  const reached = new Set(["runners/start.ts"]);
  for (const file of reached) {
    if (file !== "setup/first_load.ts") importsOf(file, { withTypes: false }).forEach((next) => reached.add(next));
  }
  assert.ok(reached.has("apply/replay.ts"));
  const ofLoading = ["formats/reader.ts", "formats/decode.ts", "formats/toml.ts", "resolve/resolve.ts", "load/load.ts"];
  assert.ok(ofLoading.every((file) => sources.includes(file)));
  assert.deepEqual(ofLoading.filter((file) => reached.has(file)), []);
});

test("the settings and the API take nothing from runners/", () => {
  const reached = reachedFrom("settings/mod.ts", ...sources.filter((file) => folderOf(file) === "api"));
  assert.deepEqual(reached.filter((file) => folderOf(file) === "runners"), []);
});
