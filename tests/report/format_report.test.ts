import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { formatReport } from "../../mod.ts";
import { looksSecret } from "../../src/base/secret_names.ts";
import { maskCredentials } from "../../src/base/secrets.ts";
import { check } from "../support/arbitraries.ts";
import { load, withDotenv } from "../support/memory_host.ts";

test("names that look secret", () => {
  const secret = "API_KEY KEY aws_secret_x GITHUB_TOKEN PGPASSWORD DB_PASS MYSQL_PWD apiKey BASIC_AUTH SSH_KEY_2".split(
    " ",
  );
  const plain = "MONKEY KEYBOARD PWD OLDPWD AUTHOR AUTH_URL BYPASS PASSENGERS".split(" ");
  assert.deepEqual([...secret, ...plain].filter(looksSecret), secret);
});

test("credentials that a value shows by its shape", () => {
  const rows = {
    "pg://u:p@ss/w#d@h/db": "pg://u:***@h/db",
    "redis://:pw@h,redis://u@x.example:two words@g": "redis://:***@h,redis://u@x.example:***@g",
    "pg://u:12345/x@h/db": "pg://u:***@h/db",
    "u:p@w@proxy:80": "u:***@proxy:80",
    "jdbc:oracle:thin:u/pw@h": "jdbc:oracle:thin:u/***@h",
    "https://h/?key=k": "https://h/?key=***",
    "pg://u:12345@h": "pg://u:***@h",
    "https://0123456789abcdef0123456789@h/1": "https://***@h/1",
    "jdbc:pg://h/db?user=u&password=pw&ssl=1": "jdbc:pg://h/db?user=u&password=***&ssl=1",
    "Server=h;Pwd=pw;": "Server=h;Pwd=***;",
    '{"user":"u","password": "p\\"w"}': '{"user":"u","password": ***}',
    "Bearer abcdefghij": "***",
    "a=1,Authorization=Bearer made-up,b=2": "a=1,Authorization=Bearer ***,b=2",
    "Authorization: Basic bWFkZQ==": "Authorization: Basic ***",
  };
  for (const [value, masked] of Object.entries(rows)) assert.equal(maskCredentials(value), masked);
  for (
    const value of [
      "http://h:8080/?to=a@b",
      "ssh://git@h:22/a",
      "http://h:80/@scope",
      "mailto:a@b",
      "https://h/@scope/x",
    ]
  ) {
    assert.equal(maskCredentials(value), value);
  }
});

test("a secret marked by a later entry or a pattern hides what an env file built from it", () => {
  const { report } = load(withDotenv("PIN=1234\nA=x$PIN\nB=$A\nC=${PIN:+set}", '"P*" = { secret = true }'));
  assert.deepEqual(report.match(/\w+=\S+/g), ["PIN=***", "A=***", "B=***", "C=set"]);
});

test("no secret reaches a report, a warning or an error", () => {
  const LINES = {
    ".env": [
      "API_TOKEN=@",
      'API_TOKEN="@',
      "API_TOKEN='@' x",
      "@",
      "API_TOKEN=a${@}",
      "API_TOKEN=${@",
      "COPY=$OLD_SECRET",
      "URL=pg://u:@\x40h",
      "A=${NOPE:?$OLD_SECRET}",
      "A=${NOPE:-$OLD_SECRET}",
      "API_TOKEN: @",
    ],
    "testenv.toml": [
      'PIN = { value = "@", secret = true }',
      "MY_KEY = @",
      'MY_KEY = "@',
      'DB_PASSWORD = { value = "{@}", transform = true }',
      'X = { value = "{OLD_SECRET}", transform = true }',
      'OLD_SECRET = { value = "", skip_if_set = true }',
      'env = ["@"]',
      'env = ["@:A=1"]',
      '"A=@" = 1',
      'MY_KEY = { value = "@", secrt = true }',
    ],
  };
  const text = (file) => fc.subarray(LINES[file], { maxLength: 3 });
  check(
    fc.property(text(".env"), text("testenv.toml"), fc.stringMatching(/^s[a-z0-9]{11}$/), (dotenv, config, secret) => {
      const fill = (lines) => lines.map((line) => line.replace("@", secret)).join("\n");
      let output;
      try {
        const loaded = load(withDotenv(fill(dotenv), fill(config)), { env: { OLD_SECRET: secret } });
        output = [loaded.report, ...loaded.warnings, formatReport(loaded, { explain: "OLD_SECRET" })].join("\n");
      } catch (error) {
        output = error.stack;
      }
      assert.ok(!output.includes(secret), output);
    }),
    1000,
  );
});

test("a file name built from a secret is shown as it was written", () => {
  const { report } = load({ "testenv.toml": 'env_files = "{MY_TOKEN}.env"', "hidden.env": "A=1" }, {
    env: { MY_TOKEN: "hidden" },
  });
  assert.match(report, /\(from \{MY_TOKEN\}\.env:1\)/);
});

test("explain shows every step, the winner and the files", () => {
  const loaded = load(withDotenv("A=file", 'A = { value = "x", skip_if_set = true }'), { env: { A: "shell" } });
  assert.equal(
    formatReport(loaded, { explain: "A" }),
    `A=file
  START A=shell  (from the environment)
  SET   A=file  (from .env:1)  <- wins
  SKIP  A=file  (from testenv.toml:2)
Files tried:
  testenv.toml  (config)
  .env  (loaded)`,
  );
  assert.match(formatReport(loaded, { explain: "a" }), /^a is not set\n {2}Nothing touches it\. Did you mean "A"\?/);
});

test("colour and secrets only when asked for", () => {
  const loaded = load('A_KEY = "k\\u001b"');
  assert.equal(formatReport(loaded, { showSecrets: true }), "testenv:\n  SET   A_KEY=k\\u001b  (from testenv.toml:1)");
  assert.ok(formatReport(loaded, { color: true }).includes("\x1b[32mSET"));
});

test("a secret marked by a later env file hides what an earlier one built from it", () => {
  const files = {
    "testenv.toml": 'env_files = [".env", "a.toml"]',
    ".env": "PIN=1234\nA=$PIN\nB=$A\nA=1",
    "a.toml": "PIN = { secret = true }",
  };
  assert.deepEqual(load(files).report.match(/\w+=\S+/g), ["PIN=***", "A=***", "B=***", "A=1"]);
});
