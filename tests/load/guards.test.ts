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
    ["./data/app.db", "data/app.db", true],
    ["data/app.db", "/repo/x/../data/app.db", true],
    ["data/app.db", "data/App.db", false],
    ["app.db", "sqlite://./app.db", true],
    ["sqlite:///app.db", "file:///repo/app.db", true],
    ["sqlite:////repo/my%20app.db", "jdbc:sqlite:my app.db", true],
    ["Data Source=app.db;Cache=Shared", "./app.db", true],
    ["Data Source=app.db", "Data Source=test.db", false],
    ["/tmp/a.sock", "/tmp/b.sock", false],
    ["unix:///run/redis.sock?db=1", "unix:///run/redis.sock?db=2", false],
    ["unix:///run/redis.sock?db=1", "unix://ann@/run/redis.sock?db=1", true],
    ["file::memory:", ":memory:", false],
    ["jdbc:h2:mem:dev", "jdbc:h2:mem:test", false],
    ["sqlserver://localhost:1433;database=shop", "sqlserver://localhost:1433;database=shop_test", false],
    [
      "sqlserver://localhost;database=shop;password={hid@den}",
      "jdbc:sqlserver://127.0.0.1:1433;databaseName=Shop",
      true,
    ],
    ["sqlserver://localhost;database=shop", "sqlserver://localhost;database=shop;schema=tests", false],
    ["mssql://sa:hidden@localhost;database=shop", "mssql://localhost/shop", true],
    ["Server=localhost,1433;Database=shop;User Id=a", "Data Source=(local);Initial Catalog=shop;User Id=b", true],
    ["Server=localhost;Database=shop", "Database=Shop;Server=.", true],
    ["Server=localhost,1433;Database=shop", "Server=localhost,1434;Database=shop", false],
    ["Server=localhost;Database=shop", "Server=localhost;Database=shop_test", false],
    ["Server=.\\DEV;Database=shop", "Server=.\\TEST;Database=shop", false],
    ["Data Source=.\\DEV;Database=shop", "sqlserver://localhost;instanceName=dev;database=shop", true],
    ["postgres://localhost/shop?schema=public", "postgres://localhost/shop?schema=tests", false],
    ["postgres://localhost/shop?schema=public", "postgres://localhost/shop", true],
    ["postgres://localhost/shop?schema=a", "jdbc:postgresql://localhost/shop?currentSchema=a,public", true],
    ["postgres://localhost/shop", "postgres://localhost/shop?options=-c%20search_path%3Dtests", false],
    ["postgres://localhost/shop", "postgres://localhost?dbname=shop", true],
    ["postgres://localhost/?dbname=shop", "postgres://localhost/?dbname=test", false],
    ["postgres://localhost:5433/shop", "postgres:///shop?host=127.0.0.1&port=5433", true],
    ["postgres://localhost/shop", "postgres://localhost/shop?port=5433", false],
    ["postgres://localhost/shop", "postgres://shop@localhost", true],
    ["postgres://ann:hid/den@localhost/shop", "host=localhost user=bob dbname=shop", true],
    ["host=localhost dbname=shop", "host=localhost dbname=shop port=5433", false],
    ["host=localhost dbname=shop", "host=localhost dbname=Shop", false],
    ["mysql://localhost/shop", "ann:hidden@tcp(127.0.0.1:3306)/shop?parseTime=true", true],
    ["ann@tcp(localhost)/shop", "ann@tcp(localhost)/test", false],
    ["jdbc:oracle:thin:@localhost:1521:dev", "(DESCRIPTION=(ADDRESS=(HOST=localhost))(CONNECT_DATA=(SID=dev)))", true],
    ["jdbc:oracle:thin:@//localhost/dev", "jdbc:oracle:thin:@//localhost/test", false],
    ["mongodb://a:1,b:2/app", "mongodb://b:2/app?authSource=admin", true],
    ["redis://localhost/2", "redis://localhost?db=2", true],
    ["redis://localhost", "redis://localhost?db=2", false],
    ["localhost:6379", "redis://127.0.0.1/0", true],
    ["localhost:6379", "localhost:6380", false],
    ["localhost:6379,password=hidden", "localhost:6379,defaultDatabase=1", false],
    ["http://localhost:8123/?database=a", "http://localhost:8123/?database=b", false],
    ["http://localhost/a", "https://localhost/a", false],
  ]
) {
  test(`differs_from takes ${value} for ${isSame ? "the same as" : "other than"} ${inFile}`, () => {
    const files = { "testenv.toml": '"D*" = { differs_from = ["none", ".env"] }', ".env": `NAME=app\nDB=${inFile}` };
    if (!isSame) return assert.equal(load(files, { env: { DB: value } }).env.DB, value);
    const [failure] = failures(files, { DB: value });
    assert.match(
      failure,
      /^testenv.toml:1: DB \(from the environment\) (has|leads to) the same .* in \.env:2, which differs_from/,
    );
    assert.doesNotMatch(failure, /hidden/);
  });
}

test("a differs_from file is looked for beside each config, and one that cannot be read is an error", () => {
  const files = {
    "testenv.toml": 'extends = "base/testenv.toml"',
    "base/testenv.toml": 'A = { differs_from = "dev" }',
  };
  assert.match(failures({ ...files, "base/dev": "A=1" }, { A: "1" })[0], /base\/dev:1/);
  assert.match(failures({ ...files, "dev": "A=1" }, { A: "1" })[0], / dev:1/);
  assert.match(refusal({ ...files, "base/dev": "A=\0" }), /^base\/dev/);
  assert.match(refusal({ ...files, "base/dev": { stream: "A=1" } }), /base\/dev: it is a pipe/);
});

test("differs_from looks beside the config and in the test's package, and both count", () => {
  const files = {
    "testenv.toml": 'DB = { differs_from = ".env" }',
    ".env": "DB=root",
    "api/package.json": "{}",
    "api/.env": "DB=./data/app.db",
    "web/package.json": "{}",
  };
  assert.match(failures(files, { DB: "root" }, { from: "api/tests" })[0], / \.env:1/);
  for (const DB of ["data/app.db", "api/data/app.db"]) {
    assert.match(failures(files, { DB }, { from: "api/tests" })[0], /same file as in api\/\.env:1/);
    assert.equal(load(files, { env: { DB }, options: { from: "web" } }).env.DB, DB);
  }
  const inToml = { ...files, "testenv.toml": 'env_files = "a.toml"', "a.toml": files["testenv.toml"] };
  assert.match(failures(inToml, { DB: "./data/app.db" }, { from: "api" })[0], /api\/\.env:1/);
});

test("differs_from follows links, also to the folder of a file that is not there yet", () => {
  const files = { "testenv.toml": 'DB = { differs_from = ".env" }', ".env": "DB=data/app.db" };
  const linked = (one, other) => ({ ...files, [one]: { id: "1" }, [other]: { id: "1" } });
  assert.match(failures(linked("data/app.db", "test.db"), { DB: "file:test.db" })[0], /same file/);
  assert.match(failures(linked("data", "link"), { DB: "link/app.db" })[0], /same file/);
  assert.ok(load(linked("data", "link"), { env: { DB: "link/test.db" } }));
  assert.match(refusal(files, { platform: "win32", env: { DB: "c:\\Repo\\DATA/app.db" } }), /same file/);
});

test("in a differs_from file, only a bad line that the guarded name needs stops the run", () => {
  const bad = 'A="hidden\nB=${NOPE:?}\nK=-----BEGIN X-----\nQUJD\n-----END X-----\nTESTENV_WORKER_ID=1\n' +
    "DOTENV_PUBLIC_KEY=02\nE=encrypted:BA\n";
  const files = (text) => ({ "testenv.toml": 'DB = { differs_from = ".env" }', ".env": bad + text });
  assert.deepEqual(load(files("DB=dev"), { env: { DB: "test", E: "1" } }).warnings, []);
  assert.deepEqual(load(files("DB=encrypted:BA"), { env: { DB: "test" } }).warnings, []);
  assert.match(failures(files("DB=dev"), { DB: "dev" })[0], /same value as in \.env:9/);
  for (const [text, place] of [["DB='hidden", ".env:9:4"], ["DB=pg://h/${A}", ".env:1:3"]]) {
    const [failure] = failures(files(text), { DB: "test" });
    assert.ok(failure.includes(`cannot be compared for differs_from: ${place}: `), failure);
    assert.doesNotMatch(failure, /hidden/);
    assert.ok(load(files(text)));
  }
});

test("a pattern's hosts pass over a plain switch, and two slashes start a host", () => {
  const config = '"*_URL" = { hosts = "localhost" }';
  load(config, { env: { A_URL: "true", B_URL: "False", C_URL: "0", D_URL: "off", E_URL: "//localhost:3000/x" } });
  assert.match(failures(config, { A_URL: "//live.invalid/x" })[0], /names the host live\.invalid/);
  assert.equal(failures('DB = { hosts = "localhost" }', { DB: "true" }).length, 1);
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

test("a value that would fail the guard of an unset name is hidden from other loaders, with no warning", () => {
  function hiddenWith(files) {
    const { hiddenLines, warnings } = load({ "testenv.toml": '"*_URL" = { hosts = "localhost" }', ...files });
    assert.deepEqual(warnings, []);
    return (hiddenLines ?? []).map(({ name, origin }) => `${origin.file}:${origin.line} ${name}`);
  }
  const live = "OTHER=1\nDB_URL=pg://u:hidden@live.invalid";
  for (const file of [".env", ".env.local", ".dev.vars"]) {
    assert.deepEqual(hiddenWith({ [file]: live }), [`${file}:2 DB_URL`]);
  }
  assert.deepEqual(hiddenWith({ ".env.example": live, ".env": "DB_URL=pg://localhost", ".env.x": "A=\0" }), []);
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
