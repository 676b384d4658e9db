import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { FileGuard } from "../../src/lifecycle/leaks/files.ts";
import { LeakGuard } from "../../src/lifecycle/leaks/tests.ts";
import { WatchedEnv } from "../../src/lifecycle/leaks/watched_env.ts";
import { checkRun, declareSuite, suitePlan } from "../support/leak_model.ts";
import { memoryHost } from "../support/memory_host.ts";

function watched(values = {}, mayLeak = []) {
  const host = memoryHost({}, { env: values });
  const env = new Proxy({}, {
    get: (_, name) => host.env.get(name),
    set: (_, name, value) => host.env.set(name, value) ?? true,
    deleteProperty: (_, name) => host.env.set(name, undefined) ?? true,
  });
  return { host, env, watchedEnv: new WatchedEnv(host, mayLeak, assert.fail) };
}

/** The plainest test runner, which tells the guard all that an adapter can. */
function runPlan(plan, { showsBodyStart }) {
  const { env, watchedEnv } = watched();
  const guard = new LeakGuard(watchedEnv, true, assert.fail);
  const trace = [];
  const blamed = [];

  const root = { tests: [], children: [] };
  let open = root;
  const runner = {
    test: (title, body) => open.tests.push({ title, body }),
    describe(_, declare) {
      const parent = open;
      open = { tests: [], children: [] };
      parent.children.push(open);
      declare();
      open = parent;
    },
  };
  for (const phase of ["beforeAll", "beforeEach", "afterEach", "afterAll"]) runner[phase] = (fn) => open[phase] = fn;
  declareSuite(plan, "", runner, env, (entry) => trace.push(entry));

  function runBlock(block, parents) {
    const blocks = [...parents, block];
    block.beforeAll?.();
    for (const { title, body } of block.tests) {
      const watch = guard.begin({ showsBodyStart });
      blocks.forEach((each) => each.beforeEach?.());
      if (showsBodyStart) watch.bodyBegan();
      body();
      watch.bodyEnded();
      blocks.toReversed().forEach((each) => each.afterEach?.());
      if (watch.end({ mayHaveCleanedUp: blocks.some((each) => each.afterEach) })) blamed.push(title);
    }
    block.children.forEach((child) => runBlock(child, blocks));
    block.afterAll?.();
  }
  runBlock(root, []);
  return { trace, blamed };
}

for (const showsBodyStart of [true, false]) {
  test(`the guard keeps to the model, where the body's start is ${showsBodyStart ? "shown" : "not shown"}`, () => {
    const counts = { guilty: 0, innocent: 0, unclear: 0 };
    const property = fc.property(suitePlan(2), (plan) => {
      const { trace, blamed } = runPlan(plan, { showsBodyStart });
      for (const verdict of checkRun(trace, blamed, { showsBodyStart })) counts[verdict]++;
    });
    fc.assert(property, { seed: 20, numRuns: 1000 });
    assert.ok(counts.guilty > counts.unclear && counts.innocent > counts.unclear, JSON.stringify(counts));
  });
}

function leakOf(values, body) {
  const { host, env, watchedEnv } = watched(values);
  const watch = new LeakGuard(watchedEnv, true, assert.fail).begin({ showsBodyStart: true });
  watch.bodyBegan();
  body(env);
  watch.bodyEnded();
  const error = watch.end();
  assert.deepEqual(host.env.snapshot(), values);
  return error?.message;
}

test("the message has at most ten names, no value, and offers restore", () => {
  const message = leakOf({}, (env) => [..."ABCDEFGHIJKL"].forEach((name) => env[name] = "hidden"));
  assert.match(message, /leaked A \(added\), .* J \(added\) and 2 more\. .*leaks = "restore"/);
  assert.doesNotMatch(message, /hidden/);
});

test("a TESTENV_ variable is put back and never named", () => {
  assert.equal(leakOf({ TESTENV_RUN_ID: "1" }, (env) => delete env.TESTENV_RUN_ID), undefined);
  assert.doesNotMatch(leakOf({}, (env) => env.A = env.TESTENV_PROFILE = "1"), /TESTENV_/);
});

test("a file's leaks are put back, apart from those that may leak", () => {
  const { host, env, watchedEnv } = watched({ OLD: "1" }, ["FRAME_*"]);
  const guard = new FileGuard(watchedEnv, true);
  Object.assign(env, { OLD: "2", NEW: "1", FRAME_X: "1" });
  assert.match(guard.endFile("a.test.js").message, /a\.test\.js leaked NEW \(added\), OLD \(changed\)\./);
  assert.deepEqual(host.env.snapshot(), { OLD: "1", FRAME_X: "1" });
  assert.equal(guard.endFile("b.test.js"), undefined);
});
