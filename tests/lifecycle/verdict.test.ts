import assert from "node:assert/strict";
import { test } from "node:test";
import { judgeObject, judgeVariable } from "../../src/lifecycle/leaks/verdict.ts";

// A course has a letter for each of a test's four points. It was A before the test, and B at an earlier time outside one.
const toCourse = ([before, bodyStart, bodyEnd, after]) => ({ before, bodyStart, bodyEnd, after });
const KNOWN = { knowsBodyStart: true, knowsBodyEnd: true, mayHaveCleanedUp: true };

for (
  const [what, course, unknown, ofVariable, ofObject] of [
    ["the body sets something new", "AAXX", {}, "leak", "leak"],
    ["a beforeEach sets something new", "AXXX", {}, "put back", "put back"],
    ["a clean-up goes back to an earlier state", "AAXB", {}, "leave", "leave"],
    ["the body goes back, and a clean-up may have too", "AABB", {}, "put back", "put back"],
    ["the body goes back, and no clean-up has run", "AABB", { mayHaveCleanedUp: false }, "leak", "leak"],
    ["something goes back, and the body's end is not shown", "AABB", { knowsBodyEnd: false }, "leave", "leave"],
    ["something new is left, and the body's end is not shown", "AAXX", { knowsBodyEnd: false }, "leak", "leak"],
    ["something new is left, and the body's start is not shown", "AAXX", { knowsBodyStart: false }, "leak", "put back"],
  ]
) {
  test(`the verdict when ${what}`, () => {
    const knowledge = { ...KNOWN, ...unknown };
    assert.equal(judgeVariable(toCourse(course), new Set("AB"), knowledge), ofVariable);
    const objects = { A: {}, B: {}, X: {} };
    const ofObjects = toCourse([...course].map((letter) => objects[letter]));
    assert.equal(judgeObject(ofObjects, new WeakSet([objects.A, objects.B]), knowledge), ofObject);
  });
}
