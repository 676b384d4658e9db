import assert from "node:assert/strict";
import { test } from "node:test";
import { joinListeners } from "../../src/lifecycle/lifecycle.ts";
import { lifecycleOf, messageOf } from "../support/memory_host.ts";

const GUARD = 'DB = { hosts = "localhost" }';
const next = (path) => ({ path: `/repo/${path}`, wayOut: "Run it alone." });
const ENDED = { path: "/repo/a.test.js", sharedWith: "later files" };

test("a config listens only to the events that it needs", () => {
  const eventsOf = (config) => Object.keys(lifecycleOf(config).events).sort();
  assert.deepEqual(eventsOf("A = 1\nB = { unset = true }\ninherit = []"), []);
  assert.deepEqual(eventsOf(GUARD), ["cannotShow", "fileLoaded"]);
  assert.ok(!eventsOf('leaks = { files = "error" }').includes("testStarts"));
});

test("listeners hear an event in order, and all their errors are kept", () => {
  const failing = (text) => ({ fileEnded: () => new Error(text) });
  const events = joinListeners([failing("one"), undefined, { fileEnded() {} }, failing("two")], (step) => step());
  assert.equal(events.fileEnded().message, "one\ntwo");
});

test("a guard sees what a module has set, but not what a hook has", () => {
  const { events, env } = lifecycleOf(GUARD);
  events.fileLoaded();
  env.DB = "live.invalid";
  events.fileLoaded(["DB"]);
  assert.match(messageOf(() => events.fileLoaded()), /DB \(from a module/);
});

test("what an earlier file's tests have left is not checked, until a module changes it", () => {
  const { events, env } = lifecycleOf(GUARD, { servesManyFiles: true });
  events.fileLoaded();
  env.DB = "own.invalid";
  events.fileEnded(ENDED);
  events.fileStarts(next("b.test.js"));
  events.fileLoaded();
  env.DB = "live.invalid";
  assert.match(messageOf(() => events.fileLoaded()), /live\.invalid/);
});

test("what the modules of a file with no test have set is checked with the next file", () => {
  const { events, env } = lifecycleOf(GUARD, { servesManyFiles: true });
  events.fileLoaded();
  events.fileStarts(next("empty.test.js"));
  env.DB = "live.invalid";
  events.fileEnded(ENDED);
  assert.match(messageOf(() => events.fileLoaded()), /live\.invalid/);
});

test("a later file with another config stops the run", () => {
  const { events } = lifecycleOf({ "testenv.toml": "", "b/testenv.toml": "" }, { servesManyFiles: true });
  events.fileStarts(next("a/a.test.js"));
  assert.match(messageOf(() => events.fileStarts(next("b/b.test.js"))), /it has b\/testenv.toml.* Run it alone\.$/);
});

test("a later file's package is checked with the values of the setup, whatever tests have done", () => {
  const files = {
    "testenv.toml": 'DB = { value = "pg://localhost/app", differs_from = ".env" }',
    "b/package.json": "{}",
    "b/.env": "DB=pg://localhost/app",
  };
  const { events, env } = lifecycleOf(files, { servesManyFiles: true });
  env.DB = "pg://localhost/own";
  assert.match(messageOf(() => events.fileStarts(next("b/b.test.js"))), /DB .*b\/\.env/);
});

test("a script with no config stops only once it turns out to run tests", () => {
  const { events } = lifecycleOf({}, { withoutConfig: "go on" });
  assert.match(messageOf(() => events.runStarts()), /^No config found/);
});

test("only a check that needs what a runner cannot show warns of it", () => {
  const { events, warnings } = lifecycleOf(GUARD);
  events.cannotShow("tests", "it is old.");
  events.cannotShow("fileLoaded", "it is new.");
  assert.deepEqual(warnings, ["The guards do not check what a test file's modules set, because it is new."]);
});

test("a runner that shows no end of a file gets a warning only with leaks.files", () => {
  for (const [leaks, count] of [['"error"', 0], ['{ files = "error" }', 1]]) {
    const { events, warnings } = lifecycleOf(`leaks = ${leaks}`);
    events.cannotShow("fileEnded", "it does not.");
    assert.equal(warnings.length, count);
  }
});

test("a script that has a config waits for no test", () => {
  assert.deepEqual(lifecycleOf("A = 1", { withoutConfig: "go on" }).events, {});
});
