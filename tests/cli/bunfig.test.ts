import assert from "node:assert/strict";
import { test } from "node:test";
import { parse } from "smol-toml";
import { addToTomlList } from "../../src/cli/init/edit_toml.ts";

const addPreload = (text) => addToTomlList(text, ["test", "preload"], "@testenv/core/preload");

for (
  const before of [
    "",
    '# top\npreload = ["top.ts"]',
    "[test] # note\r\ncoverage = true\r\n[run]\r\npreload = []\r\n",
    "[test]\npreload = []\n",
    "[test]\npreload = 'a.ts' # note\n",
    '[test]\npreload = [\n  # note\n  "a.ts",\n]\n',
  ]
) {
  test(`addToTomlList() keeps all of ${JSON.stringify(before)}`, () => {
    const after = addPreload(before), old = parse(before);
    const preload = ["@testenv/core/preload", old.test?.preload ?? []].flat();
    assert.deepEqual(structuredClone(parse(after)), structuredClone({ ...old, test: { ...old.test, preload } }));
    assert.deepEqual(after.match(/#.*/g), before.match(/#.*/g));
  });
}

test("addToTomlList() leaves a file that it could break", () => {
  for (const text of ["test.coverage = true", "test = { coverage = true }", 'a = """\n[test]\n"""']) {
    assert.equal(addPreload(text), undefined);
  }
});
