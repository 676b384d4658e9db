import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { checkRun, declareSuite, suitePlan } from "../support/leak_model.ts";
import { lifecycleOf } from "../support/memory_host.ts";

/** The plainest test runner, which reports all that an adapter can. */
function runPlan(plan, { showsBodyStart }) {
  const { env, events } = lifecycleOf('leaks = "error"');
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
      const reported = { showsBodyStart };
      events.testStarts(reported);
      blocks.forEach((each) => each.beforeEach?.());
      if (showsBodyStart) events.bodyStarts(reported);
      body();
      events.bodyEnded(reported);
      blocks.toReversed().forEach((each) => each.afterEach?.());
      if (events.testEnded(reported, { mayHaveCleanedUp: blocks.some((each) => each.afterEach) })) blamed.push(title);
    }
    block.children.forEach((child) => runBlock(child, blocks));
    block.afterAll?.();
  }
  runBlock(root, []);
  return { trace, blamed };
}

for (const showsBodyStart of [true, false]) {
  test(`the check keeps to the model, where the body's start is ${showsBodyStart ? "shown" : "not shown"}`, () => {
    const counts = { guilty: 0, innocent: 0, unclear: 0 };
    const property = fc.property(suitePlan(2), (plan) => {
      const { trace, blamed } = runPlan(plan, { showsBodyStart });
      for (const verdict of checkRun(trace, blamed, { showsBodyStart })) counts[verdict]++;
    });
    fc.assert(property, { seed: 20, numRuns: 1000 });
    assert.ok(counts.guilty > counts.unclear && counts.innocent > counts.unclear, JSON.stringify(counts));
  });
}

/** Reports one test, and gives the message that it fails with. */
function runTest({ events }, body, how, reported = { name: "t", showsBodyStart: true }) {
  events.testStarts(reported);
  events.bodyStarts(reported);
  body();
  events.bodyEnded(reported);
  return events.testEnded(reported, how)?.message;
}

const withMode = (mode) => lifecycleOf(`leaks = "${mode}"\nOLD = 1\nGONE = 1\n"FRAME_*" = { may_leak = true }`);

function leakAll(env) {
  Object.assign(env, { NEW: "hidden", OLD: "2", FRAME_X: "1" });
  delete env.GONE;
}
const valuesOf = (env) => [env.NEW, env.OLD, env.GONE, env.FRAME_X];
const PUT_BACK = [undefined, "1", "1", "1"];
const AS_LEFT = ["hidden", "2", undefined, "1"];
const FINDING = /leaked GONE \(removed\), NEW \(added\), OLD \(changed\)\./;

test("error fails a test that leaks and puts the values back, apart from those that may leak", () => {
  const run = withMode("error");
  const message = runTest(run, () => leakAll(run.env));
  assert.match(message, FINDING);
  assert.doesNotMatch(message, /hidden/);
  assert.deepEqual([valuesOf(run.env), run.host.stderr], [PUT_BACK, ""]);
});

test("restore puts the values back, and says nothing", () => {
  const run = withMode("restore");
  assert.equal(runTest(run, () => leakAll(run.env)), undefined);
  assert.deepEqual([valuesOf(run.env), run.host.stderr], [PUT_BACK, ""]);
});

test("warn prints the finding with the test's name, and changes nothing", () => {
  const run = withMode("warn");
  assert.equal(runTest(run, () => leakAll(run.env), { removeAllMocks: assert.fail }), undefined);
  assert.match(run.host.stderr, /^testenv: warning: The test "t" leaked/);
  assert.match(run.host.stderr, FINDING);
  assert.deepEqual(valuesOf(run.env), AS_LEFT);
  const printed = run.host.stderr;
  runTest(run, () => {});
  assert.equal(run.host.stderr, printed);
});

test("the message has at most ten names, and offers restore", () => {
  const run = withMode("error");
  const message = runTest(run, () => [..."ABCDEFGHIJKL"].forEach((name) => run.env[name] = "1"));
  assert.match(message, /leaked A \(added\), .* J \(added\) and 2 more\. .*leaks = "restore"/);
});

test("where the body's start is not shown, the message says so", () => {
  const run = withMode("error");
  assert.match(runTest(run, () => run.env.A = "1", {}, {}), /this test or its beforeEach leaked A/);
});

test("a TESTENV_ variable is put back and never named", () => {
  const run = withMode("error");
  assert.equal(runTest(run, () => delete run.env.TESTENV_RUN_ID), undefined);
  assert.ok(run.env.TESTENV_RUN_ID);
  assert.doesNotMatch(runTest(run, () => run.env.A = run.env.TESTENV_PROFILE = "1"), /TESTENV_/);
});

test("a mock that the runner would remove is no leak, and other mocks go only to spare a test", () => {
  const run = withMode("error");
  const mock = () => run.env.A = "1";
  const remove = () => delete run.env.A;
  assert.equal(runTest(run, mock, { removeEnvMocks: remove, removeAllMocks: assert.fail }), undefined);
  assert.equal(runTest(run, mock, { removeEnvMocks() {}, removeAllMocks: remove }), undefined);
  assert.equal(runTest(run, () => {}, { removeEnvMocks: assert.fail, removeAllMocks: assert.fail }), undefined);
});

for (const changes of [true, false]) {
  test(`tests that overlap are not blamed, and get ${changes ? "a warning for a change" : "no warning with no change"}`, () => {
    const { events, env, warnings } = withMode("error");
    const tests = [{ name: "count" }, { name: "count > 0" }];
    tests.forEach((each) => events.testStarts(each));
    if (changes) env.A = "1";
    assert.deepEqual(tests.map((each) => events.testEnded(each)), [undefined, undefined]);
    assert.deepEqual([env.A, warnings.length > 0], [changes ? "1" : undefined, changes]);
  });
}

test("a subtest does not overlap its parent, and a dropped test overlaps none", () => {
  const run = withMode("error");
  const dropped = { name: "skipped" };
  run.events.testStarts(dropped);
  run.events.testDropped(dropped);
  const parent = { showsBodyStart: true };
  const runSubtest = () => assert.match(runTest(run, () => run.env.A = "1", {}, { parent }), /leaked A/);
  runTest(run, runSubtest, {}, parent);
  assert.deepEqual([run.env.A, run.warnings], [undefined, []]);
});

test("what other code sets during a test stays, and hides no leak", () => {
  const run = withMode("error");
  const fixture = { owner: "the file" };
  const message = runTest(run, () => {
    run.events.otherCodeStarts(fixture);
    run.env.PORT = "1";
    run.events.otherCodeEnded(fixture);
    run.env.NEW = "1";
  });
  assert.match(message, /leaked NEW \(added\)\./);
  assert.equal(run.env.PORT, "1");
});

test("a test may take back what unknown code has set", () => {
  const run = withMode("error");
  const timer = { owner: "unknown" };
  const message = runTest(run, () => {
    run.events.otherCodeStarts(timer);
    run.env.A = "1";
    run.events.otherCodeEnded(timer);
    delete run.env.A;
  });
  assert.deepEqual([message, run.env.A], [undefined, undefined]);
});

const withFileMode = (mode) =>
  lifecycleOf(`leaks = { files = "${mode}" }\nOLD = 1\nGONE = 1\n"FRAME_*" = { may_leak = true }`);
const endFile = ({ events }, sharedWith = "later files") =>
  events.fileEnded({ path: "/repo/a.test.js", sharedWith })?.message ?? "";

for (
  const [mode, values, fails, prints] of [
    ["error", PUT_BACK, true, false],
    ["restore", PUT_BACK, false, false],
    ["warn", AS_LEFT, false, true],
  ]
) {
  test(`files = "${mode}" deals with a file's leaks once`, () => {
    const run = withFileMode(mode);
    leakAll(run.env);
    const isFinding = (text) => FINDING.test(text) && text.includes("a.test.js leaked");
    assert.deepEqual([isFinding(endFile(run)), isFinding(run.host.stderr), valuesOf(run.env)], [fails, prints, values]);
    run.host.stderr = "";
    assert.deepEqual([endFile(run), run.host.stderr], ["", ""]);
  });
}

test("what setup files and the hooks of preloads have set is no file's leak, and stays", () => {
  const run = withFileMode("error");
  const hook = { owner: "the run" };
  run.env.BY_SETUP_FILE = "1";
  run.events.setupFilesEnded();
  run.env.BY_MODULE = "1";
  run.events.otherCodeStarts(hook);
  run.env.BY_HOOK = "1";
  run.events.otherCodeEnded(hook);
  assert.match(endFile(run), /leaked BY_MODULE \(added\)\./);
  assert.deepEqual([run.env.BY_SETUP_FILE, run.env.BY_HOOK], ["1", "1"]);
});

test("a file is left alone if it shares nothing, or if the check is off", () => {
  const run = withFileMode("error");
  leakAll(run.env);
  assert.deepEqual([endFile(run, "none"), run.warnings], ["", []]);
  run.events.cannotShow("tests", "it is old.");
  assert.deepEqual([endFile(run), valuesOf(run.env)], ["", AS_LEFT]);
  assert.match(run.warnings.join("\n"), /^The leak check is off, because it is old\.$/);
});

test("a late report of the body's start does not hide what the body has left", () => {
  const { env, events } = withMode("error");
  const reported = { showsBodyStart: true };
  events.testStarts(reported);
  events.bodyStarts(reported);
  env.NEW = "1";
  events.bodyEnded(reported);
  events.bodyStarts(reported);
  assert.match(events.testEnded(reported).message, /NEW \(added\)/);
});
