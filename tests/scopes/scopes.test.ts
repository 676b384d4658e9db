import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import fc from "fast-check";
import { stubEnv, TestEnvError, withEnv } from "../../mod.ts";
import { check } from "../support/arbitraries.ts";

const look = () => [process.env.SCOPE_A, process.env.SCOPE_B];
const UNSET = [undefined, undefined];

test("withEnv() nests, and returns what its function returns", () => {
  const seen = withEnv(
    { SCOPE_A: "1", SCOPE_B: "1" },
    () => [withEnv({ SCOPE_A: "2", SCOPE_B: undefined }, look), look()],
  );
  assert.deepEqual([...seen, look()], [["2", undefined], ["1", "1"], UNSET]);
});

test("withEnv() waits for a promise, and restores after a throw or a rejection", async () => {
  assert.deepEqual(await withEnv({ SCOPE_A: "1" }, () => new Promise((resolve) => setTimeout(resolve)).then(look)), [
    "1",
    undefined,
  ]);
  assert.throws(() => withEnv({ SCOPE_A: "1" }, () => assert.fail("mine")), /mine/);
  await assert.rejects(withEnv({ SCOPE_A: "1" }, () => Promise.reject(new Error("mine"))), /mine/);
  assert.deepEqual(look(), UNSET);
});

test("stubEnv() ends with its block", () => {
  {
    using _ = stubEnv({ SCOPE_A: "1" });
    assert.equal(look()[0], "1");
  }
  assert.deepEqual(look(), UNSET);
});

test("a bad name changes nothing", () => {
  assert.throws(() => stubEnv({ SCOPE_A: "1", "B=": "1" }), TestEnvError);
  assert.deepEqual(look(), UNSET);
});

test("whatever order scopes end in, the newest open one holds, and the last leaves the start", () => {
  const scope = fc.record({ value: fc.constantFrom("1", "2", "", undefined), endsAt: fc.nat() });
  check(fc.property(fc.array(scope, { maxLength: 6 }), (scopes) => {
    let open = scopes.map((each) => ({ ...each, stub: stubEnv({ SCOPE_A: each.value }) }));
    for (const ending of open.toSorted((a, b) => a.endsAt - b.endsAt)) {
      ending.stub.restore();
      ending.stub.restore();
      open = open.filter((each) => each !== ending);
      assert.equal(process.env.SCOPE_A, open.at(-1)?.value);
    }
  }));
});

test("withEnv() keeps what a promise carries", async () => {
  const result = withEnv({ SCOPE_A: "1" }, () => Object.assign(Promise.resolve(1), { child: "c" }));
  assert.deepEqual([result.child, await result], ["c", 1]);
});

test("a withEnv beside another that holds the same variable sees its own value, and one inside it writes as usual", async () => {
  const later = () => new Promise((resolve) => setTimeout(resolve, 5));
  const seen = (MODE) => withEnv({ MODE }, () => later().then(() => process.env.MODE));
  assert.deepEqual(await Promise.all([seen("a"), seen("b"), seen("c")]), ["a", "b", "c"]);
  await withEnv({ MODE: "outer" }, async () => {
    await later();
    const inner = seen("inner");
    assert.equal(process.env.MODE, "inner");
    assert.deepEqual(await Promise.all([inner, seen("beside")]), ["inner", "beside"]);
    assert.equal(process.env.MODE, "outer");
  });
  assert.equal(process.env.MODE, undefined);
});
