// What tests do to `process.env` itself. These use the real object, under each runtime that runs the unit tests.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { currentHost } from "../../src/host/current.ts";
import { checkTests } from "../../src/lifecycle/leaks/tests.ts";
import { WatchedEnv } from "../../src/lifecycle/leaks/watched_env.ts";

const defineEnv = (descriptor) => Object.defineProperty(process, "env", { configurable: true, ...descriptor });

/** `use` gets a function that reports one test, and starts with a copy in the place of `process.env`. */
function checked(title, use) {
  test(title, () => {
    const original = Object.getOwnPropertyDescriptor(process, "env");
    defineEnv({ value: { X: "real" }, writable: true, enumerable: true });
    const host = currentHost();
    const warnings = [];
    const warn = (text) => warnings.push(text);
    const events = checkTests({ host, env: new WatchedEnv(host, [], warn), mode: "error", warn });
    function runTest(body, { beforeEach, showsBodyStart = true } = {}) {
      const reported = { showsBodyStart };
      events.testStarts(reported);
      beforeEach?.();
      if (showsBodyStart) events.bodyStarts(reported);
      body();
      events.bodyEnded(reported);
      return events.testEnded(reported, { mayHaveCleanedUp: false })?.message;
    }
    try {
      use(runTest, warnings);
    } finally {
      Object.defineProperty(process, "env", original);
    }
  });
}

const replace = () => process.env = { X: "own" };

checked("a test that leaves process.env replaced is told so, unless a beforeEach may have done it", (runTest) => {
  assert.match(runTest(replace), /left process.env replaced, and so leaked X \(changed\)/);
  assert.equal(runTest(replace, { showsBodyStart: false }), undefined);
  assert.equal(process.env.X, "real");
});

checked("a test may write to a beforeEach's copy", (runTest) => {
  assert.equal(runTest(() => process.env.NEW = "1", { beforeEach: replace }), undefined);
  assert.deepEqual(process.env, { X: "real" });
});

checked("a variable that is not enumerable is a leak too", (runTest) => {
  assert.match(
    runTest(() => Object.defineProperty(process.env, "NEW", { value: "1", configurable: true })),
    /leaked NEW/,
  );
  assert.equal(process.env.NEW, undefined);
});

checked("a read-only variable is put back, and one that is frozen gets a warning", (runTest, warnings) => {
  runTest(() => Object.defineProperty(process.env, "X", { value: "own", writable: false }));
  assert.deepEqual([process.env.X, warnings], ["real", []]);
  runTest(() => Object.defineProperty(process.env, "X", { value: "own", writable: false, configurable: false }));
  assert.match(warnings.join(), /cannot put back "X"/);
});

checked("a getter for one variable stays, with a warning", (runTest, warnings) => {
  let x = "real";
  Object.defineProperty(process.env, "X", { get: () => x, configurable: true });
  runTest(() => x = "own");
  x = "later";
  assert.deepEqual([process.env.X, /cannot put back "X"/.test(warnings.join())], ["later", true]);
});

checked("a test's getter that makes a new process.env each time is removed", (runTest) => {
  runTest(() => defineEnv({ get: () => ({ X: "own" }) }));
  assert.equal(process.env.X, "real");
});

checked("an earlier getter for process.env stays, and its object is not written to", (runTest, warnings) => {
  let env = process.env;
  defineEnv({ get: () => env });
  assert.equal(runTest(() => {}, { beforeEach: () => env = { X: "each" } }), undefined);
  assert.deepEqual(warnings, []);
  runTest(() => env = { X: "own" });
  assert.deepEqual([process.env.X, /cannot put back process\.env/.test(warnings.join())], ["own", true]);
});
