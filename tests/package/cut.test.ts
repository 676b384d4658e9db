import assert from "node:assert/strict";
import { test } from "node:test";
import { cut } from "../../scripts/build/cut.ts";

const BUNDLE = `var seen = [], GREETING = "hello";
function note(text) { seen.push(text); return text; }
function shout(text) { return note(text.toUpperCase()); }
function greet(name, isLoud) { return isLoud ? shout(GREETING) : note(GREETING + " " + name); }
var api = { greet, note, seen };
result.api = api;`;
const CUTOUTS = [{ name: "greet", doors: ["greet"], cutouts: [{ name: "shout", doors: ["shout"] }] }];

function run(files) {
  const loaded = [];
  function require(path) {
    loaded.push(path);
    const module = {};
    new Function("module", "require", files.cutouts.get(/\w+/.exec(path)[0]))(module, require);
    return module.exports;
  }
  const result = {};
  new Function("result", "require", files.main)(result, require);
  return { loaded, api: result.api };
}

const requireByName = (name) => `require("${name}")`;

test("cut() loads a cutout at the first call of a door, and all cutouts share one copy of the rest", () => {
  const files = cut(BUNDLE, CUTOUTS, requireByName);
  assert.doesNotMatch(files.main, /hello|toUpperCase/);
  const { loaded, api } = run(files);
  assert.deepEqual(loaded, []);
  assert.equal(api.greet("you"), "hello you");
  assert.deepEqual(loaded, ["greet"]);
  assert.equal(api.greet("you", true), "HELLO");
  assert.equal(api.greet("me", true), "HELLO");
  assert.deepEqual(loaded, ["greet", "./shout.cjs"]);
  assert.deepEqual(api.seen, ["hello you", "HELLO", "HELLO"]);
});

test("cut() refuses a door that is no function, or that has a namesake", () => {
  assert.throws(() => cut(BUNDLE, [{ name: "a", doors: ["GREETING"] }], requireByName), /no function GREETING/);
  assert.throws(() => cut(`function greet2() {}\n${BUNDLE}`, CUTOUTS, requireByName), /two functions are called greet/);
});

test("cut() refuses to share a variable that changes", () => {
  const bundle = "var count = 0; function add() { count++; } function read() { return count; } use(add, read);";
  assert.throws(() => cut(bundle, [{ name: "add", doors: ["add"] }], requireByName), /Cannot lend count/);
});
