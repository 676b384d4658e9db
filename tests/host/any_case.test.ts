import assert from "node:assert/strict";
import { test } from "node:test";
import { inAnyCase } from "../../src/host/node.ts";
import { environmentOf } from "../../src/host/process_env.ts";

test("in a thread on Windows, names match in any case", () => {
  const thread = { env: { Path: "a", PATH: "a", Temp: "t" } }, env = inAnyCase(environmentOf(thread));
  assert.deepEqual([env.get("TEMP"), env.get("NOPE")], ["t", undefined]);
  env.set("path", "b");
  env.set("TEMP", undefined);
  env.set("New", "1");
  assert.deepEqual(thread.env, { Path: "b", PATH: "b", New: "1" });
});
