import assert from "node:assert/strict";
import { test } from "node:test";
import { addToJsonList, addToJsonString } from "../../src/cli/init/edit_json.ts";

for (
  const [before, after] of [
    ["{}", '{ "a": ["x"] }'],
    ['{ "b": { "a": [] } }', '{ "a": ["x"], "b": { "a": [] } }'],
    [
      '\ufeff{ // top\r\n\t// about b\r\n\t"b": "a",\r\n}',
      '\ufeff{ // top\r\n\t"a": ["x"],\r\n\t// about b\r\n\t"b": "a",\r\n}',
    ],
    ['{"a": [\n    "y" /* ] */\n]}', '{"a": [\n    "x",\n    "y" /* ] */\n]}'],
    ['{"a": [ // none\n]}', '{"a": ["x" // none\n]}'],
    ['{"a": "//y"}', '{"a": ["x", "//y"]}'],
    ['{"a": [], "\\u0061": []}', '{"a": [], "\\u0061": ["x"]}'],
    ['{"a": null}', undefined],
    ["[]", undefined],
    ['{"a" []}', undefined],
  ]
) {
  test(`addToJsonList() on ${JSON.stringify(before)}`, () => assert.equal(addToJsonList(before, ["a"], "x"), after));
}

test("addToJsonString() keeps escapes as they are spelt", () => {
  assert.equal(addToJsonString('{"a": "\\u0026\\"b c"}', ["a"], 3, " x"), '{"a": "\\u0026\\"b x c"}');
});
