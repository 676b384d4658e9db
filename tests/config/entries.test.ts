import assert from "node:assert/strict";
import { test } from "node:test";
import { BAD, GOOD, INHERITED } from "../support/configs.ts";
import { load, refusal } from "../support/memory_host.ts";

for (const [config, changes] of GOOD) {
  test(`reads ${JSON.stringify(config)}`, () => {
    const { env, warnings } = load(config, { env: INHERITED });
    assert.deepEqual([env, warnings], [JSON.parse(JSON.stringify({ ...INHERITED, ...changes })), []]);
  });
}
for (const [config, error] of BAD) {
  test(`refuses ${JSON.stringify(config)}`, () => assert.match(refusal(config), error));
}

test("a syntax error has the line and column, and none of the text", () => {
  const rows = [
    [{ "testenv.toml": 'A = 1\nB = "hidden' }, "testenv.toml:2:5"],
    [{ "testenv.toml": 'B = "hidden\\dir"' }, "testenv.toml:1:12"],
    [{ "testenv.toml": 'A = 1\nA = "hidden"' }, "testenv.toml:2:1"],
    [{ "package.json": '{ "testenv": {\n  "A": hidden } }' }, "package.json:2:8"],
    [{ "testenv.ini": "[testenv]\nhidden" }, "testenv.ini:2:1"],
    [{ "testenv.ini": "[testenv]\nenv =\n  pg://u:hidden@h?a=1" }, "testenv.ini:3"],
    [{ "testenv.ini": "[testenv]\nenv = DB_PASSWORD=a{hidden}" }, "testenv.ini:2"],
  ];
  for (const [files, place] of rows) {
    const message = refusal(files);
    assert.ok(message.startsWith(`${place}: `) && !message.includes("hidden"), message);
  }
});

test("an unset name in a template suggests the nearest, and how to write a literal", () => {
  assert.match(refusal('env = ["A={WHOO}"]', { env: INHERITED }), /Did you mean "WHO".*\{\{ and \}\}/);
});

test("in JSON a number keeps its spelling", () => {
  assert.deepEqual(load({ "deno.json": '{ "testenv": { "A": 3.10, "B": 9007199254740993 } }' }).env, {
    A: "3.10",
    B: "9007199254740993",
  });
});

test("testenv.ini has options, plain variables and layers", () => {
  const ini = "[testenv]\nenv_files_skip_if_set = yes\nPORT = 1\n[testenv.profile.test]\nenv = B={PORT}";
  assert.deepEqual(load({ "testenv.ini": ini }).env, { PORT: "1", B: "1" });
});

test("in pytest's table a value is what Python makes of it, and only two names are options", () => {
  const values = {
    "3.10": "3.1",
    "1e3": "1000.0",
    "1e16": "1e+16",
    "0.00001": "1e-05",
    "-inf": "-inf",
    "2026-01-02T03:04:05.5Z": "2026-01-02 03:04:05.500000+00:00",
    '["a", "it\'s\\n", 1, false, { k = 1.0 }]': `['a', "it's\\n", 1, False, {'k': 1.0}]`,
  };
  for (const [toml, text] of Object.entries(values)) {
    assert.deepEqual(load({ "pytest.toml": `[pytest_env]\nprofile = ${toml}` }).env, { profile: text });
  }
});

test("an item of env_files that looks like a list is that one file, or an error", () => {
  for (const value of [".env, .env.test", ".env .env.test", "a.env;b.env", '".env"', "[.env]", ".env # note"]) {
    const ini = { "testenv.ini": `[testenv]\nenv_files = ${value}` };
    assert.match(refusal(ini), /^testenv.ini:2: .*one path/, value);
    assert.match(refusal(`env_files = '${value}'`), /^testenv.toml:1: .*one path/, value);
    const { env, warnings } = load({ ...ini, [value]: "A=1" });
    assert.deepEqual([env, warnings], [{ A: "1" }, []], value);
  }
  assert.deepEqual(load(`env_files = ["ann's env files/.env", ".env.{STAGE:-a.env}"]`).warnings, []);
});

test("an entry for a variable that testenv sets is an error, in any form and any layer", () => {
  for (
    const name of "WORKER_ID RUN_ID ROOT PROFILE CONFIG STRICT STATE STATE_2 RUN SHIELD SHIELD_CODE BUN_CLIENTS".split(
      " ",
    )
  ) {
    for (
      const config of ["NAME = 1", "NAME = { unset = true }", 'env = ["D:NAME=1"]', "profile.unused.NAME = 1"]
    ) {
      assert.match(refusal(config.replace("NAME", `TESTENV_${name}`)), /^testenv.toml:1: Cannot change "TESTENV_/);
    }
  }
  assert.match(refusal("", { options: { set: new Map([["TESTENV_WORKER_ID", "2"]]) } }), /^<--set>: Cannot change/);
  assert.match(refusal("Testenv_Worker_Id = 1", { platform: "win32" }), /Cannot change/);
  const allowed = 'TESTENV_MINE = 1\ntestenv_run = 1\nTESTENV_RUN_ID = { required = true }\n"*" = { secret = true }';
  assert.deepEqual(load(allowed, { env: { TESTENV_RUN_ID: "shared" } }).warnings, []);
});

test("a dotted key can add to a table that only a longer header made, as in Python's tomllib", () => {
  assert.deepEqual(load("[profile.test.A]\nvalue = 1\n[profile]\ntest.B = 2").env, { A: "1", B: "2" });
});
