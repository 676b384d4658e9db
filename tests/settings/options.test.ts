import assert from "node:assert/strict";
import { test } from "node:test";
import { z } from "zod";
import { isolateEnv } from "../../mod.ts";
import { defineSettings, secret } from "../../src/settings/mod.ts";
import { messageOf } from "../support/memory_host.ts";
import { settingsIn } from "../support/settings.ts";

const NUMBERS = z.object({ a: z.number().default(0), maxB: z.number().default(0) });
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

test("env stands in for the environment, and get() follows it", () => {
  let env = { a: "1", MAX_B: 2 };
  const { get, explain } = settingsIn({ A: "9" }, NUMBERS, { env: () => env });
  assert.deepEqual([get(), get() === get(), explain().a], [{ a: 1, maxB: 2 }, true, "a in the option env"]);
  env = { A: "3" };
  assert.deepEqual(get(), { a: 3, maxB: 0 });
  assert.match(messageOf(settingsIn({}, NUMBERS, { env: () => Promise.resolve({}) }).get), /await it first/);
});

test("sources rank below the config file, a later one wins, and their text is converted", () => {
  const sources = [() => ({ a: "1", max_b: "1" }), function vault() {
    return { maxB: "2" };
  }, () => undefined];
  const settings = settingsIn({}, NUMBERS, { sources, configFile: "a.toml" }, { "a.toml": "a = 3" });
  assert.deepEqual([settings.get(), settings.explain().maxB], [{ a: 3, maxB: 2 }, "sources[1] (vault)"]);
});

test("a source that throws or gives a promise is named", () => {
  const sources = [
    function yaml() {
      throw new Error("bad pg://u:hidden@h\n  1 | hidden");
    },
    () => Promise.reject(new Error("x")),
    () => "text",
  ];
  assert.match(
    messageOf(settingsIn({}, NUMBERS, { sources }).get),
    /^(?![^]*hidden)[^]*sources\[0\] \(yaml\): it threw: bad[^]*sources\[1\].*Await it first[^]*sources\[2\].*an object/,
  );
  assert.match(messageOf(() => settingsIn({}, NUMBERS, { sources: [{}] })), /list of functions/);
});

test("of several secrets folders a later one wins, and a file among them is a problem", () => {
  const files = { "one/A": "1", "one/MAX_B": "1", "two/MAX_B": "2", "three": "" };
  const { get, load } = settingsIn({}, NUMBERS, { secretsDir: ["one", "two", "missing"] }, files);
  assert.deepEqual(get(), { a: 1, maxB: 2 });
  assert.match(messageOf(() => load({}, { secretsDir: ["one", "three"] })), /three: This is a file.*folder/);
});

test("a listed config file without the section counts as missing, and a named one is a problem", () => {
  const files = { "pyproject.toml": "[project]", "app.toml": "[tool.app]\na = 1" };
  const { get, load, host } = settingsIn(
    {},
    NUMBERS,
    { configFile: Object.keys(files), configSection: "tool.app" },
    files,
  );
  assert.deepEqual([get().a, host.stderr], [1, ""]);
  assert.match(messageOf(() => load({}, { args: ["--config", "pyproject.toml"] })), /pyproject\.toml: .*"tool\.app"/);
});

test("a path can start with ~/", () => {
  const files = { "/home/a.toml": "a = 1", "/home/.env": "MAX_B=2", "/home/s/A": "3" };
  const { get, load } = settingsIn({ HOME: "/home" }, NUMBERS, { configFile: "~/a.toml", envFiles: "~/.env" }, files);
  assert.deepEqual([get(), load({}, { secretsDir: "~/s" }).a], [{ a: 1, maxB: 2 }, 3]);
});

test("the options of one load leave get() as it is", () => {
  const { get, load } = settingsIn({ A: "1", X_A: "2" }, NUMBERS);
  assert.deepEqual([load(undefined, { prefix: "X_" }).a, get().a], [2, 1]);
  assert.match(messageOf(() => load({}, { prefx: "" })), /Did you mean "prefix"/);
});

test("help() has each flag and variable and no secret, and --help prints it only when asked to", () => {
  const schema = z.object({
    port: z.number().default(80).describe("Where to listen"),
    debug: z.boolean(),
    db: z.object({ pin: z.string().default("hidden").transform(secret) }),
  });
  assert.equal(
    settingsIn({}, schema, { prefix: "APP_" }).help(),
    `Options:
  --port VALUE  (APP_PORT)
      Where to listen
      a number; default 80
  --debug, --no-debug  (APP_DEBUG)
      true/false, 1/0, yes/no or on/off; required
  --db.pin VALUE  (APP_DB__PIN)
      text
  --config PATH
      a TOML or JSON file of settings
`,
  );
  assert.throws(() => settingsIn({}, schema, { help: true, args: ["--help"] }), /exit 0/);
  assert.equal(settingsIn({}, NUMBERS, { help: true, args: ["--", "--help"] }).get().a, 0);
  assert.match(messageOf(settingsIn({}, NUMBERS, { args: ["--help"] }).get), /Unknown flag "--help"/);
});

test("overrides for a call run side by side, nest, and follow isolateEnv", async () => {
  const settings = defineSettings(NUMBERS, { prefix: "SIDE_" });
  const one = (a, ms) =>
    settings.override({ a }, () =>
      isolateEnv({ SIDE_MAX_B: `${a}` }, async () => {
        using _ = settings.override({});
        await sleep(ms);
        return [settings.get(), settings.override({ maxB: 9 }, settings.get)];
      }));
  const both = Promise.all([one(1, 20), one(2, 5)]);
  assert.deepEqual(settings.get(), { a: 0, maxB: 0 });
  assert.deepEqual(await both, [1, 2].map((a) => [{ a, maxB: a }, { a, maxB: 9 }]));
  assert.match(messageOf(() => settings.override({ a: "x" }, assert.fail)), /a: /);
});

test("with caseSensitive, get() lists no names, and still sees a change", () => {
  const { get, host } = settingsIn({ A: "1" }, NUMBERS, { caseSensitive: true });
  host.env.names = host.env.snapshot = assert.fail;
  assert.equal(get().a, 1);
  host.env.set("MAX_B", "2");
  assert.equal(get().maxB, 2);
});
