import assert from "node:assert/strict";
import { test } from "node:test";
import { CHECKED, failures, LEAKY } from "../support/leaks.ts";
import { suite, under, versionsOf } from "../support/runners.ts";

for (const name of ["node:test", "node:test, newest"]) {
  test(`${name}: subtests, skips and t.after are no leaks and no overlap`, async () => {
    const made = suite(name, { "testenv.toml": 'leaks = "error"' }, {
      a: `
test("skips", (t) => t.skip());
test("tidy", async (t) => {
  process.env.OUTER = "1";
  t.after(() => { delete process.env.OUTER; });
  await t.test("inner", () => {});
});
test("sloppy", async (t) => { process.env.ADDED = "1"; await t.test("s", { skip: true }, () => {}); });`,
    });
    const { output } = await made.run(made.serial);
    assert.deepEqual(failures(output), ["sloppy"], output);
    assert.doesNotMatch(output, /testenv: warning/);
  });
}

/** After `mocking`, one test shows that the mock is gone, and another that the check is still on. */
const afterMock = (mocking) => ({
  tests: {
    a: `${mocking}
test("next", () => record("next", process.env.MOCKED ?? "gone"));
test("leaks", () => { process.env.NEW = "1"; });`,
  },
  fails: true,
  shows: [/leaked NEW \(added\)\./],
  hides: [/MOCKED|replaced/],
  then: (made) => assert.deepEqual(made.records(), { mocked: "1", next: "gone" }),
});

under(["node:test, newest"], "the runner's own mock is no leak", {
  files: CHECKED,
  ...afterMock(`test("mocks", (t) => {
  const original = process.env;
  t.mock.property(process, "env", { ...original, MOCKED: "1" });
  record("mocked", process.env.MOCKED);
});`),
});

under(["node:test, newest"], "restore lets one test after another mock process.env", {
  files: { "testenv.toml": 'leaks = "restore"\nX = "real"' },
  tests: {
    a: `import { mock } from "node:test";
for (const name of ["s", "t"]) test(name, () => { mock.property(process, "env", { X: name }); });
test("u", () => assert.equal(process.env.X, "real"));`,
  },
});

const RUN_SCRIPT = (options) =>
  `import { run } from "node:test"; import { spec } from "node:test/reporters";
run({ files: ["a.test.mjs"], ${options} }).on("test:fail", () => process.exitCode = 1).compose(spec).pipe(process.stdout);`;
for (
  const [how, files, command] of [
    ["isolation in NODE_OPTIONS", {}, "NODE_OPTIONS=--test-isolation=none RUN"],
    [
      "isolation in a config file",
      { "node.config.json": '{ "nodeOptions": { "test-isolation": "none" } }' },
      "RUN --experimental-config-file=node.config.json",
    ],
    ["run()", { "run-test.mjs": RUN_SCRIPT("") }, "node --import @testenv/core/setup run-test.mjs"],
    [
      "run() with no isolation",
      { "start.mjs": RUN_SCRIPT('isolation: "none"') },
      "node --import @testenv/core/setup start.mjs",
    ],
    ["a file that is run by itself", {}, "cp a.test.mjs plain.mjs; node --import @testenv/core/setup plain.mjs"],
  ]
) {
  under(["node:test, newest"], `the check holds with ${how}`, {
    files: { ...CHECKED, ...files },
    tests: LEAKY,
    command,
    fails: true,
    shows: [/leaked NEW/],
  });
}

const nodeHooks = (text) => ({
  ...CHECKED,
  "hooks.mjs": `import { before, beforeEach, afterEach } from "node:test"; ${text}`,
});
const AFTER_OWN_PRELOAD = "node --import ./hooks.mjs --import @testenv/core/setup --test";

under(versionsOf("node:test"), "a hook in an earlier preload does not hide the first test's leak", {
  files: nodeHooks("before(() => {});"),
  tests: LEAKY,
  command: AFTER_OWN_PRELOAD,
  fails: true,
  shows: [/leaked NEW/],
});

under(versionsOf("node:test"), "what an earlier preload sets and removes around each test is no leak", {
  files: nodeHooks('beforeEach(() => { process.env.X = "1"; }); afterEach(() => { delete process.env.X; });'),
  tests: { a: 'test("t", () => {}); test("u", () => {});' },
  command: AFTER_OWN_PRELOAD,
});

under(versionsOf("node:test"), "what a file sets after a top-level await is no running test's leak, and stays", {
  files: CHECKED,
  tests: {
    a: `let begin, end;
const begun = new Promise((resolve) => begin = resolve);
test("t", () => new Promise((resolve) => { end = resolve; begin(); }));
await begun;
process.env.PORT = "1234";
test("u", () => assert.equal(process.env.PORT, "1234"));
end();`,
  },
});

const WAITING_TEST = `let begin, end;
const begun = new Promise((resolve) => begin = resolve);
const waits = () => new Promise((resolve) => { end = resolve; begin(); });`;

for (
  const [what, setting] of Object.entries({
    "sets in a function that it waits for": 'await (async () => { await sleep(5); process.env.PORT = "1234"; })();',
    "sets in a timer that it waits for":
      'await new Promise((resolve) => setTimeout(() => resolve(process.env.PORT = "1234"), 5));',
    "replaces process.env with": 'process.env = { ...process.env, PORT: "1234" };',
  })
) {
  under(versionsOf("node:test"), `what a file ${what} stays, though it declares no test while one runs`, {
    files: CHECKED,
    tests: {
      a: `${WAITING_TEST}
test("t", waits); test("u", () => assert.equal(process.env.PORT, "1234"));
await begun;
${setting}
end();`,
    },
  });
}

under(versionsOf("node:test"), "a test that runs while its file loads is still blamed for its own leak", {
  files: CHECKED,
  tests: {
    a: `${WAITING_TEST}
test("t", async () => { await waits(); process.env.NEW = "1"; });
test("u", () => record("next", [process.env.NEW, process.env.PORT]));
await begun;
process.env.PORT = "1234";
end();`,
  },
  fails: true,
  shows: [/leaked NEW \(added\)\. /],
  then: (made) => assert.deepEqual(made.records().next, [null, "1234"]),
});

under(versionsOf("node:test"), "what a file sets between tests that it waits for stays, and their leaks do not", {
  files: CHECKED,
  tests: {
    a: `await sleep(5);
const first = test("t", () => {});
process.env.PORT = "1234";
await first;
await test("u", async () => { await sleep(5); process.env.NEW = "1"; });
await test("v", () => record("next", [process.env.NEW, process.env.PORT]));`,
  },
  fails: true,
  shows: [/leaked NEW \(added\)\. /],
  then: (made) => assert.deepEqual(made.records().next, [null, "1234"]),
});

under(versionsOf("node:test"), "what an async describe sets is no running test's leak, and stays", {
  files: CHECKED,
  tests: {
    a: `test("t", () => sleep(200));
describe("group", async () => {
  await sleep(50);
  process.env.PORT = "1234";
  test("u", () => assert.equal(process.env.PORT, "1234"));
});`,
  },
});

under(versionsOf("node:test"), "what a file began to set before its first test, and waits for later, stays", {
  files: CHECKED,
  tests: {
    a: `${WAITING_TEST}
const ready = begun.then(() => { process.env.PORT = "1234"; });
test("t", waits);
await ready;
test("u", () => assert.equal(process.env.PORT, "1234"));
end();`,
  },
});

under(versionsOf("node:test"), "what a test's listener sets is its leak, though a timer of the file calls it", {
  files: CHECKED,
  tests: {
    a: `const app = new EventTarget();
const timer = setInterval(() => app.dispatchEvent(new Event("tick")), 5);
test("t", (_, done) => app.addEventListener("tick", () => { process.env.NEW = "1"; clearInterval(timer); done(); }));`,
  },
  fails: true,
  shows: [/leaked NEW/],
});

for (
  const [who, inHook, inBody] of [["an afterEach", "delete process.env.X;", ""], [
    "the test",
    "",
    "delete process.env.X;",
  ]]
) {
  under(versionsOf("node:test"), `what a test's listener set in the file's timer stays gone once ${who} removes it`, {
    files: CHECKED,
    tests: {
      a: `const app = new EventTarget();
afterEach(() => { ${inHook} });
test("t", async () => {
  await new Promise((resolve) => app.addEventListener("ready", () => resolve(process.env.X = "1")));
  ${inBody}
});
test("u", () => assert.equal(process.env.X, undefined));
function fire() { app.dispatchEvent(new Event("ready")); if (!process.env.X) setTimeout(fire, 5); }
setTimeout(fire, 5);`,
    },
  });
}

under(versionsOf("node:test"), "what a test has the file's server set is that test's leak", {
  files: CHECKED,
  tests: {
    a: `const net = require("node:net");
const server = net.createServer((socket) => { process.env.NEW = "1"; socket.end(); server.close(); });
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
test("t", () => new Promise((resolve) => net.connect(server.address().port, "127.0.0.1").on("close", resolve).resume()));`,
  },
  fails: true,
  shows: [/leaked NEW/],
});

under(versionsOf("node:test"), "a test is not blamed for taking away its own copy, to which the file has written", {
  files: CHECKED,
  tests: {
    a: `${WAITING_TEST}
test("t", async () => { const { env } = process; process.env = { ...env }; await waits(); process.env = env; });
await begun;
process.env.PORT = "1234";
end();`,
  },
});
