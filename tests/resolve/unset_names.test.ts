import assert from "node:assert/strict";
import { test } from "node:test";
import { parseDotenv } from "../../mod.ts";
import { load, messageOf, refusal, setUp, withDotenv } from "../support/memory_host.ts";

/** Reads `text` as a listed env file and with parseDotenv(), which must agree. */
function read(text) {
  const { env, warnings } = load({ "testenv.toml": 'env_files = [".env"]', ".env": text });
  const parsed = [];
  assert.deepEqual(parseDotenv(text, { onWarning: (warning) => parsed.push(warning) }), env);
  assert.deepEqual(parsed, warnings);
  return { env, warnings };
}

for (
  const [value, expected = value] of [
    ['"Shop" <a@example.test>'],
    ["'Shop' <a@example.test>"],
    ['"Shop"<a@example.test>'],
    ['"A" <a@example.test>, "B" <b@example.test>'],
    ['"Shop #1" <a@example.test> # note', '"Shop #1" <a@example.test>'],
    ['"Shop" <a@${HOST}>', '"Shop" <a@h>'],
  ]
) {
  test(`text after a quoted start keeps the quotes: ${value}`, () => {
    assert.deepEqual(read(`HOST=h\nA=${value}\nB="2"`), { env: { HOST: "h", A: expected, B: "2" }, warnings: [] });
  });
}

test("text after a quote is an error where it is likely a mistake", () => {
  for (const value of ['"a";', '"a",', '"{"a":1}"', '"a" b "c"', '"a\\" b']) {
    assert.match(refusal(withDotenv(`A=${value}`)), /^\.env:1:3: Cannot read "A"/, value);
  }
});

test("a whole value of one unset name stays, with a warning that does not quote it", () => {
  for (const value of ["$HUNTER2", '"$HUNTER2"']) {
    const { env, warnings } = read(`A=${value}`);
    assert.equal(env.A, "$HUNTER2");
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /^\.env:1: The value of "A" is a \$ and a name that is not set/);
    assert.doesNotMatch(warnings[0], /HUNTER2/);
  }
  assert.deepEqual(read("A=pa$SWORD\nB=$sword\nC='$D'\nE=\\$F\nG=${H:-$I}").warnings, []);
});

test("a name that a later line sets gets one warning, which says so", () => {
  assert.deepEqual(read("A=${BASE}/a\nB=$BASE/b\nC=$port/c\nBASE=h\nport=1\nD=${BASE}"), {
    env: { A: "/a", B: "$BASE/b", C: "$port/c", BASE: "h", port: "1", D: "h" },
    warnings: [
      '.env:1: In "A", "BASE" is set only later, on line 4, so it is empty. Move that line up.',
      '.env:3: In "C", "port" is set only later, on line 5, so it was kept as text. Move that line up.',
    ],
  });
});

test("a line that refers to its own name is not told to move", () => {
  assert.match(read("A=${A}:x").warnings.join("\n"), /^\.env:1: In "A", "A" is not set, so it is empty[^\n]*$/);
});

test("an unset name gets one warning for all its uses, in all files", () => {
  const { warnings } = load({
    "testenv.toml": 'env_files = ["a.env", "b.env", "a.env"]',
    "a.env": "A=x$NOPE\nB=${NOPE}\nC=${NOPE}\nD=$NOPE\n?",
    "b.env": "E=${NOPE}",
  });
  assert.deepEqual(warnings.map((warning) => warning.slice(0, 24)), [
    "a.env:5: Skipped a line ",
    'a.env:2: In "B", "NOPE" ',
  ]);
});

const ENCRYPTED = 'A="encrypted:BA1"\nB=encrypted:BA2\nURL=x${A}\nexport DOTENV_PUBLIC_KEY_TEST="02"';
const DECRYPTED = { A: "plain", B: "plain", DOTENV_PUBLIC_KEY_TEST: "02" };

test("encrypted values are left out, with one warning for the file", () => {
  assert.deepEqual(read(ENCRYPTED), {
    env: { URL: "x", DOTENV_PUBLIC_KEY_TEST: "02" },
    warnings: [
      ".env:1: Left unset, since dotenvx has encrypted the value: A, B. Start the tests with `dotenvx run -- …`.",
    ],
  });
  assert.equal(read("# DOTENV_PUBLIC_KEY=02\nA=encrypted:BA1").env.A, "encrypted:BA1");
});

test("a decrypted value is kept, and ciphertext that another loader set is not", () => {
  const files = { "testenv.toml": 'env_files = [".env"]', ".env": ENCRYPTED };
  const { env, warnings, report } = load(files, { env: { ...DECRYPTED, B: "encrypted:BA2" } });
  assert.doesNotMatch(report, /plain/);
  assert.deepEqual(env, { A: "plain", URL: "xplain", DOTENV_PUBLIC_KEY_TEST: "02" });
  assert.match(warnings.join("\n"), /^\.env:2: Left unset[^\n]*: B\.[^\n]*$/);
});

test("no other value stands in for an encrypted one", () => {
  const secret = 'DOTENV_PUBLIC_KEY="02"\nDB="encrypted:BA1"';
  const twoFiles = { "testenv.toml": 'env_files = ["a.env", ".env"]', "a.env": "DB=hidden", ".env": secret };
  const live = { DB: "hidden" };
  for (
    const message of [
      refusal(withDotenv(secret), { env: live }),
      refusal(withDotenv(secret), { env: { ...live, DOTENV_PUBLIC_KEY: "of another file" } }),
      refusal(withDotenv(secret, 'DB = { value = "x", skip_if_set = true }'), { env: live }),
      refusal(withDotenv(`${secret}\nURL=$DB`, 'DB = "x"'), { env: live }),
      refusal(twoFiles),
      refusal(twoFiles, { env: { DOTENV_PUBLIC_KEY: "02" } }),
      messageOf(() => parseDotenv(secret, { env: live })),
      messageOf(() => parseDotenv("DB=hidden\nDB=encrypted:BA1\nDOTENV_PUBLIC_KEY=02")),
    ]
  ) {
    assert.match(message, /^\.env:2: Cannot set "DB": .*`dotenvx run --/);
    assert.doesNotMatch(message, /hidden/);
  }
  for (
    const [files, env, value] of [
      [withDotenv(secret, 'DB = "test"'), live, "test"],
      [withDotenv(secret, "env_files_skip_if_set = true"), live, "hidden"],
      [twoFiles, { DB: "plain", DOTENV_PUBLIC_KEY: "02" }, "plain"],
    ]
  ) {
    const loaded = load(files, { env });
    assert.deepEqual([loaded.env.DB, loaded.warnings], [value, []]);
  }
  const dropped = load(withDotenv(secret, "inherit = []"), { env: { DB: "plain", DOTENV_PUBLIC_KEY: "02" } });
  assert.match(dropped.warnings[0], /list the names in inherit/);
  const parsed = parseDotenv(`${secret}\nURL=$DB`, { env: { DB: "plain", DOTENV_PUBLIC_KEY: "02" } });
  assert.deepEqual(parsed, { DOTENV_PUBLIC_KEY: "02", URL: "plain" });
});

test("a second load still knows whether dotenvx has run", () => {
  for (const config of ["", 'inherit = ["A", "B"]', '"DOTENV_*" = { unset = true }']) {
    const files = withDotenv(ENCRYPTED, `C = { value = "{PORT:-0}", transform = true }\n${config}`);
    const first = setUp(files, DECRYPTED);
    const second = load(files, { env: { ...first.env, PORT: "1" }, options: { once: true } });
    assert.deepEqual(
      [second.env.A, second.env.URL, first.stderr, second.warnings],
      ["plain", "xplain", "", []],
      config,
    );
  }
  const files = withDotenv(ENCRYPTED);
  assert.equal(load(files, { env: setUp(files, {}).env, options: { once: true } }).env.A, undefined);
});

test("an env file cannot give one of testenv's variables a value that the run does not go by", () => {
  for (const line of ["TESTENV_WORKER_ID=1", "TESTENV_STATE=x", "TESTENV_PROFILE=ci", "TESTENV_CONFIG=a.toml"]) {
    assert.match(refusal(withDotenv(line)), /^\.env:1: Cannot change "TESTENV_/, line);
  }
  const harmless = "TESTENV_PROFILE=test\nTESTENV_CONFIG=\nTESTENV_VERBOSE=1\nTESTENV_RUN_ID=shared";
  const { env, warnings } = load(withDotenv(harmless, 'env = ["ID={TESTENV_RUN_ID}"]'), { options: { once: true } });
  assert.deepEqual([env.ID, env.TESTENV_RUN_ID, warnings], ["shared", "shared", []]);
});

test("a template that comes before the entry that it needs is told that the order matters", () => {
  const url = 'URL = { value = "http://{HOST}", transform = true }';
  assert.throws(
    () => load({ "testenv.toml": `${url}\nHOST = "h"` }),
    /testenv\.toml:1: Cannot expand "URL": "HOST" is not set\. Set it in an earlier entry or in an env file/,
  );
  assert.equal(load({ "testenv.toml": `HOST = "h"\n${url}` }).env.URL, "http://h");
});
