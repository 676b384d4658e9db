import assert from "node:assert/strict";
import { test } from "node:test";
import { load, refusal, withDotenv } from "../support/memory_host.ts";

const failures = (files, env, options) =>
  refusal(files, { env, options }).split("\n").slice(1).map((line) => line.trim());

test("failures are listed together, each with the guard's line, the value's source and the host", () => {
  const config =
    'KEY = { matches = ["sk_test_*", "rk_test_*"] }\nDB = { hosts = "localhost" }\n"*_URL" = { hosts = ["*.test"] }';
  assert.deepEqual(
    failures(withDotenv("KEY=sk_live_hidden\nA_URL=just words", config), { DB: "pg://u:hidden@Live.invalid/x" }),
    [
      'testenv.toml:2: KEY (from .env:1) does not match "sk_test_*" or "rk_test_*".',
      "testenv.toml:3: DB (from the environment) names the host live.invalid, but hosts has localhost.",
      "testenv.toml:4: A_URL (from .env:2) names no host that can be read for certain. Guard such a value with matches.",
    ],
  );
});

test("not_matches forbids a pattern in any letter case, and prints no secret", () => {
  const config = '"*BUCKET" = { not_matches = ["*live*", "*Prod*"] }';
  assert.deepEqual(failures(config, { A_BUCKET: "shop-PROD-eu", B_BUCKET: "shop-test" }), [
    'testenv.toml:1: A_BUCKET (from the environment) matches "*Prod*", which not_matches forbids.',
  ]);
  assert.doesNotMatch(failures('API_KEY = { not_matches = "hidden-key" }', { API_KEY: "hidden-key" })[0], /hidden/);
});

for (
  const [inFile, value, isSame] of [
    ["plain", "plain", true],
    ["plain", "Plain", false],
    ["postgres://dev:hidden@localhost:5432/app", "postgresql://other@127.0.0.1/app?sslmode=disable", true],
    ["postgres://dev:hidden@localhost/${NAME}", "postgres://[::1]:5432/app/", true],
    ["postgres://dev:hidden@localhost:5432/app", "postgres://dev:hidden@localhost:5432/app_test", false],
    ["postgres://localhost/app", "postgres://localhost:5433/app", false],
    ["postgres://localhost/app", "postgres://db.test/app", false],
    ["redis://localhost", "redis://localhost:6379/0", true],
    ["redis://localhost", "redis://localhost/1", false],
    ["mongodb://a:1,b:2/app", "mongodb://b:2,a:1/app", true],
    ["file:./dev.db", "file:dev.db?connection_limit=1", true],
    ["file:./dev.db", "file:./test.db", false],
  ]
) {
  test(`differs_from takes ${value} for ${isSame ? "the same as" : "other than"} ${inFile}`, () => {
    const files = { "testenv.toml": '"D*" = { differs_from = ["none", ".env"] }', ".env": `NAME=app\nDB=${inFile}` };
    if (!isSame) return assert.equal(load(files, { env: { DB: value } }).env.DB, value);
    const [failure] = failures(files, { DB: value });
    assert.match(
      failure,
      /^testenv.toml:1: DB \(from the environment\) has the same .* in \.env:2, which differs_from/,
    );
    assert.doesNotMatch(failure, /hidden/);
  });
}

test("a differs_from file is relative to its config, and one that cannot be read is an error", () => {
  const files = {
    "testenv.toml": 'extends = "base/testenv.toml"',
    "base/testenv.toml": 'A = { differs_from = "dev" }',
  };
  assert.match(failures({ ...files, "base/dev": "A=1" }, { A: "1" })[0], /base\/dev:1/);
  assert.equal(load({ ...files, "dev": "A=1" }, { env: { A: "1" } }).env.A, "1");
  assert.match(refusal({ ...files, "base/dev": "A=\0" }), /^base\/dev/);
  assert.match(refusal({ ...files, "base/dev": { stream: "A=1" } }), /base\/dev: it is a pipe/);
});

test("a database URL with no host goes by the driver's variable", () => {
  const config = 'DB = { hosts = "localhost" }';
  assert.match(failures(config, { DB: "postgres:///a", PGHOST: "live.invalid" })[0], /PGHOST, .* host live\.invalid/);
  assert.match(failures(config, { DB: "mysql://u@/a", MYSQL_HOST: "live.invalid" })[0], /MYSQL_HOST/);
  for (const [DB, PGHOST] of [["postgres:///a", "/tmp"], ["postgres:///a?host=/tmp", "live.invalid"]]) {
    assert.equal(load(config, { env: { DB, PGHOST } }).env.DB, DB);
  }
  assert.ok(load('DB = { hosts = "db" }', { env: { DB: "postgres:///a", PGHOST: "db" } }));
});

test("a password that needs encoding, or that a loader cut short, is never printed", () => {
  const files = { "testenv.toml": 'DB = { hosts = "localhost" }', ".env": "DB=pg://app:hid@den#more@localhost/x" };
  for (const DB of ["pg://app:hid@den", "pg://app:hid", "pg://app:hid@den#more@localhost/x"]) {
    const [failure] = failures(files, { DB });
    assert.match(failure, /percent-encode/);
    assert.doesNotMatch(failure, /hid|den\b|more/);
  }
});

test("an unset name warns if an env file beside the config has a value that fails its guard", () => {
  const warningsWith = (files, config = '"*_URL" = { hosts = "localhost" }') =>
    load({ "testenv.toml": config, ...files }).warnings;
  const live = "OTHER=1\nDB_URL=pg://u:hidden@live.invalid";
  for (const file of [".env", ".env.local", ".dev.vars"]) {
    const [warning, ...more] = warningsWith({ [file]: live });
    assert.ok(warning.startsWith(`${file}:2: DB_URL is not set for tests`), warning);
    assert.deepEqual([more, /hidden/.test(warning)], [[], false]);
  }
  assert.deepEqual(warningsWith({ ".env.example": live, ".env": "DB_URL=pg://localhost", ".env.x": "A=\0" }), []);
  assert.deepEqual(warningsWith({ ".env": live }, 'DB_URL = { value = "", hosts = "localhost" }'), []);
});

test("only the final value counts, and an unset or empty one passes", () => {
  const config =
    'A = { value = "pg://localhost", hosts = "localhost" }\nB = { matches = "x*" }\nC = { hosts = "localhost" }\n"D*" = { hosts = "a.test" }\nDB = { unset = true }';
  assert.equal(
    load(config, { env: { A: "pg://live.invalid", B: "", DB: "pg://live.invalid" } }).env.A,
    "pg://localhost",
  );
  assert.match(
    refusal('A = { value = "localhost", skip_if_set = true, hosts = "localhost" }', { env: { A: "live.invalid" } }),
    /live\.invalid/,
  );
});

test("a later layer keeps the guards of the entry that it replaces, unless it has its own of that kind", () => {
  const config = (entry) =>
    `DB = { value = "pg://localhost", hosts = "localhost", matches = "pg:*" }\n[profile.test]\nDB = ${entry}`;
  assert.match(failures(config('"pg://db"'))[0], /^testenv.toml:1: DB \(from testenv.toml:3\)/);
  assert.equal(load(config('{ value = "pg://db", hosts = "db" }')).env.DB, "pg://db");
  assert.match(failures(config('{ value = "my://db", hosts = "db" }'))[0], /does not match/);
});

test("every pattern applies, unless the name has its own guard of that kind", () => {
  const config = '"*_URL" = { hosts = "*.test" }\n"API_*" = { hosts = "api.*", matches = "https:*" }\n';
  assert.equal(failures(config, { API_URL: "http://other.invalid" }).length, 3);
  assert.equal(failures(`${config}API_URL = { hosts = ["*"] }`, { API_URL: "no host here" }).length, 1);
});

test("patterns pass over what the machine sets for itself, but not what the project does", () => {
  const config = '"*_URL" = { hosts = "*.test" }', live = "https://live.invalid";
  load(config, { env: { GITHUB_API_URL: live, CI_PROJECT_URL: live, BUILD_URL: live, BASE_URL: "/" } });
  for (
    const name of "GITHUB_CALLBACK CI_DATABASE BASE LESSONS PROCESSOR CIRCLE_API DRONE_DB RUNNER_DB".split(" ").map((
      each,
    ) => `${each}_URL`)
  ) {
    assert.equal(failures(config, { [name]: live, VITEST: "1", VITEST_WORKER_ID: "1" }).length, 1, name);
  }
  assert.equal(failures(withDotenv(`GITHUB_API_URL=${live}`, config)).length, 1);
});

test("a secret is not shown as a host, or as a pattern, and is not in the applied state", () => {
  const env = { API_KEY: "hidden-one", TEAM_TOKEN: "hidden-two", PIN: "wrong" };
  const config =
    'API_KEY = { hosts = "a.test" }\nURL = { value = "https://{TEAM_TOKEN}.invalid", transform = true, hosts = "a.test" }\nPIN = { matches = "hidden-three", secret = true }';
  assert.equal(failures(config, env).length, 3);
  assert.doesNotMatch(refusal(config, { env }), /hidden/);
  const passed = load('PIN = { matches = "hidden-three" }', { env: { PIN: "hidden-three" }, options: { once: true } });
  assert.doesNotMatch(passed.env.TESTENV_STATE, /hidden/);
});

test("on Windows a guard's name matches in any case", () => {
  assert.match(
    refusal('db = { hosts = "localhost" }', { platform: "win32", env: { DB: "live.invalid" } }),
    /live\.invalid/,
  );
});

test("the run's id is new for each run, and one that is set is kept", () => {
  const idOf = (env) =>
    load('ID = { value = "{TESTENV_RUN_ID}", transform = true }', { env, options: { once: true } }).env;
  const first = idOf({});
  assert.match(first.ID, /^[a-z0-9]{8}$/);
  assert.deepEqual([first.TESTENV_RUN_ID, idOf(first).ID, idOf({ TESTENV_RUN_ID: "shared" }).ID], [
    first.ID,
    first.ID,
    "shared",
  ]);
  assert.notEqual(idOf({}).ID, first.ID);
});
