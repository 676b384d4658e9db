// What the test config did holds for the settings too.
import assert from "node:assert/strict";
import { test } from "node:test";
import { z } from "zod";
import { secret } from "../../src/settings/mod.ts";
import { messageOf, setUp } from "../support/memory_host.ts";
import { settingsIn } from "../support/settings.ts";

const PAY = z.object({ pay: z.string().default("none"), other: z.string().optional() });
const FILES = { ".env": "PAY=made-up-live", "secrets/PAY": "made-up-live", "pay.txt": "made-up-live" };

/** Settings in a process whose setup has applied `config`. */
function afterSetup(config, shell, schema, options, more = {}) {
  const files = { "testenv.toml": config, ...FILES, ...more };
  return settingsIn(setUp(files, shell).env, schema, options, files);
}

const ROUTES = {
  "envFiles": [{}, { envFiles: ".env" }],
  "secretsDir": [{}, { secretsDir: "secrets" }],
  "another letter case": [{ pay: "made-up-live" }, {}],
  "a file that the shell names": [{ PAY_FILE: "pay.txt" }, { fileSuffix: "_FILE" }],
};
for (const [route, [shell, options]] of Object.entries(ROUTES)) {
  test(`${route}: outside a test run the value arrives`, () => {
    assert.equal(settingsIn(shell, PAY, options, FILES).get().pay, "made-up-live");
  });

  for (const config of ["PAY = { unset = true }", '"*AY" = { unset = true }', 'PAY = ""']) {
    test(`${route}: nothing comes back after ${config}`, () => {
      assert.equal(afterSetup(config, shell, PAY, options).get().pay, "none");
    });
  }

  for (const guard of ['matches = "sk_test_*"', 'matches = "whole"', 'not_matches = "MADE-UP-LIVE"', 'hosts = "a"']) {
    test(`${route}: a value that fails ${guard} is a problem`, () => {
      const message = messageOf(afterSetup(`\nPAY = { ${guard} }`, shell, PAY, options).get);
      assert.match(message, /pay: fails the guard at testenv\.toml:2: .*\(from .*\)\. Set PAY\.$/);
      if (!guard.startsWith("hosts")) assert.doesNotMatch(message, /made-up|whole/i);
    });
  }

  test(`${route}: a value that passes its guard arrives`, () => {
    for (const pattern of ["made-*", "made-up-live"]) {
      assert.equal(afterSetup(`PAY = { matches = "${pattern}" }`, shell, PAY, options).get().pay, "made-up-live");
    }
  });
}

test("a guard with a long pattern holds, though the applied state does not spell it", () => {
  const config = 'PAY = { matches = "postgres://localhost/*/test" }';
  const inFile = (value) => afterSetup(config, {}, PAY, { envFiles: "a" }, { a: `PAY=${value}` });
  assert.doesNotMatch(inFile("").host.env.get("TESTENV_STATE"), /localhost/);
  assert.equal(inFile("postgres://localhost/a/test").get().pay, "postgres://localhost/a/test");
  assert.match(messageOf(inFile("postgres://localhost/a/test2").get), /fails the guard/);
});

test("differs_from holds against the settings' own env file", () => {
  const settings = afterSetup('PAY = { differs_from = ".env" }', {}, PAY, { envFiles: ".env" });
  assert.match(messageOf(settings.get), /same value as in \.env:1/);
  assert.equal(settings.load({ pay: "own" }).pay, "own");
});

test("a name that inherit does not allow stays away", () => {
  const get = (list, shell) => afterSetup(`inherit = ${list}`, shell, PAY, { envFiles: ".env" }).get().pay;
  assert.deepEqual([get("[]", { PAY: "shell" }), get("[]", {}), get('["PAY"]', {})], ["none", "none", "made-up-live"]);
});

const LIVE = "pg://u:made-up@live.invalid";
const URL_IN = (field) => z.object({ db: z.object({ url: field }) });
for (
  const [source, schema, options] of [
    ["a.toml:2", URL_IN(z.string()), { configFile: "a.toml" }],
    ["sources[0]", URL_IN(z.string().transform((text) => text.length)), { sources: [() => ({ db: { url: LIVE } })] }],
    ["--db.url", URL_IN(z.string()), { args: ["--db.url", LIVE] }],
    ["the default", URL_IN(z.string().default(LIVE).transform(secret)), {}],
    ["the default", URL_IN(z.array(z.string()).default(["pg://localhost", LIVE])), {}],
    ["the default", z.object({ db: z.object({ url: z.string() }).default({ url: LIVE }) }), {}],
  ]
) {
  test(`a final value from ${source} must pass its guards, unless something replaces it`, () => {
    const files = { "a.toml": `[db]\nurl = "${LIVE}"` };
    const settings = afterSetup('DB__URL = { hosts = "localhost" }', {}, schema, options, files);
    const message = messageOf(settings.get);
    assert.match(message, /db\.url.*: fails the guard at testenv\.toml:1: .*Set DB__URL/);
    assert.deepEqual([message.includes(`(from ${source})`), message.includes("made-up")], [true, false], message);
    if (options.args) return assert.equal(settings.load({ db: { url: LIVE } }).db.url, LIVE);
    settings.host.env.set("DB__URL", "pg://own.invalid");
    assert.ok(settings.get().db.url);
  });
}

test("the default of a group that is not there is not checked", () => {
  const schema = z.object({ db: z.object({ url: z.string().default(LIVE) }).optional() });
  assert.deepEqual(afterSetup('DB__URL = { hosts = "localhost" }', {}, schema, {}).get(), {});
});

test("the next source below applies", () => {
  const options = { envFiles: ".env", configFile: "a.toml" };
  assert.equal(afterSetup("PAY = { unset = true }", {}, PAY, options, { "a.toml": 'pay = "low"' }).get().pay, "low");
});

test("a reference in an env file does not bring a value back", () => {
  const files = { a: "PAY=made-up-live\nOTHER=key:${PAY:-gone}" };
  assert.equal(afterSetup("PAY = { unset = true }", {}, PAY, { envFiles: "a" }, files).get().other, "key:gone");
});

test("a value that a test sets is its own", () => {
  const { get, host } = afterSetup('PAY = { unset = true, matches = "no*" }', {}, PAY, { envFiles: ".env" });
  assert.equal(get().pay, "none");
  host.env.set("PAY", "own");
  assert.equal(get().pay, "own");
});

test("a loose object gets nothing that the config took away", () => {
  const settings = afterSetup("PAY = { unset = true }", { KEPT: "1" }, z.looseObject({}), { envFiles: ".env" });
  assert.deepEqual(settings.get(), { KEPT: "1" });
});

test("a problem names the config's line, for as long as the value is the config's", () => {
  const { get, host } = afterSetup('\nPORT = "http"', {}, z.object({ port: z.number() }), {});
  assert.match(messageOf(get), /from PORT in testenv\.toml:2\)/);
  host.env.set("PORT", "ftp");
  assert.match(messageOf(get), /from PORT in the environment\)/);
});

test("what the config marks as secret is masked in a rule across fields", () => {
  const schema = z.object({ plain: z.string(), built: z.string(), n: z.number(), open: z.string() })
    .refine(() => false, { path: ["open"], error: ({ input }) => `${input.plain} ${input.built} ${input.n}` });
  const config = `PLAIN = { value = "hidden", secret = true }\nN = { value = 4711, secret = true }\nOPEN = "x"
BUILT = { value = "a-{PLAIN}", transform = true }`;
  assert.match(messageOf(afterSetup(config, {}, schema, {}).get), /open: \*\*\* \*\*\* \*\*\* \(from/);
});

const TEXT = z.string().default("none");
const NAMED = z.object({
  own: TEXT,
  apiKey: TEXT,
  db: z.object({ url: TEXT, user: TEXT }),
  tags: z.array(z.string()).default([]),
  quotas: z.record(z.string(), z.string()).default({}),
});
const NAMED_OPTIONS = { prefix: "APP_", aliases: { own: "ALIAS" }, envFiles: "a", fileSuffix: "_FILE" };
const NOTHING = { own: "none", apiKey: "none", db: { url: "none", user: "none" }, tags: [], quotas: {} };
const named = (config, shell, a = "") => afterSetup(config, shell, NAMED, NAMED_OPTIONS, { a });

test("a _FILE variable that the config took away does not come back", () => {
  const line = "APP_OWN_FILE=pay.txt";
  assert.equal(named("", {}, line).get().own, "made-up-live");
  for (const config of ["APP_OWN_FILE = { unset = true }", 'APP_OWN_FILE = ""', '"*_FILE" = { unset = true }']) {
    assert.equal(named(config, {}, line).get().own, "none");
    assert.equal(named(config, {}, "APP_OWN=direct").get().own, "direct");
  }
  assert.equal(named("inherit = []", { APP_OWN_FILE: "pay.txt" }, line).get().own, "none");
});

const OTHER_NAMES = [
  ["APP_OWN", "ALIAS", "live"],
  ["APP_OWN", "ALIAS_FILE", "pay.txt"],
  ["APP_API_KEY", "APP_apiKey", "live"],
  ["APP_DB__URL", "APP_DB", '{"url":"live"}'],
  ["APP_TAGS", "APP_TAGS__0", "live"],
  ["APP_QUOTAS", "APP_QUOTAS__FREE", "live"],
  ["APP_QUOTAS__FREE", "APP_QUOTAS", '{"free":"live"}'],
];
for (const [name, other, value] of OTHER_NAMES) {
  test(`what the config says of ${name} holds for ${other}`, () => {
    for (const [shell, line] of [[{ [other]: value }, ""], [{}, `${other}=${value}`]]) {
      assert.deepEqual(named(`${name} = { unset = true }`, shell, line).get(), NOTHING);
      assert.match(messageOf(named(`${name} = { matches = "test*" }`, shell, line).get), /fails the guard/);
      assert.match(JSON.stringify(named(`${name} = { matches = "*live" }`, shell, line).get()), /live/);
    }
  });
}

test("an unset takes only its own field out of JSON, and all fields out of a group", () => {
  const json = 'APP_DB={"url":"live","user":"u"}';
  assert.deepEqual(named("APP_DB__URL = { unset = true }", {}, json).get().db, { url: "none", user: "u" });
  assert.deepEqual(named("APP_DB = { unset = true }", {}, "APP_DB__URL=live").get(), NOTHING);
  assert.equal(named('APP_DB__URL = { matches = "t*" }', { APP_DB__URL: "test" }, json).get().db.url, "test");
});

test("another name still counts when it is meant for the tests", () => {
  assert.equal(named('APP_OWN = { unset = true }\nALIAS = "config"', {}).get().own, "config");
  const { get, host } = named("ALIAS = { unset = true }", {}, "APP_OWN=live");
  assert.equal(get().own, "none");
  host.env.set("APP_OWN", "test");
  assert.equal(get().own, "test");
  const mail = z.object({ mail: z.object({ host: TEXT }) });
  const dropped = afterSetup('inherit = ["MAIL__*"]', { MAIL: "/var/mail" }, mail, { envFiles: "a" }, {
    a: "MAIL__HOST=h",
  });
  assert.equal(dropped.get().mail.host, "h");
});
