import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { z } from "zod";
import { parseDotenv } from "../../mod.ts";
import { secret } from "../../src/settings/mod.ts";
import { memoryHost, messageOf } from "../support/memory_host.ts";
import { createSettings, settingsIn } from "../support/settings.ts";

function define(shape, options = {}, env = {}, files = {}) {
  const host = memoryHost(files, { env });
  return { host, ...createSettings(host, z.object(shape), { prefix: "APP_", ...options }) };
}
const text = z.string().default("default");
const group = (shape) => z.object(shape);

test("each source wins over those below it, field by field", () => {
  const names = ["a", "b", "c", "d", "e", "f", "g"];
  const first = (count, each) => names.slice(0, count).map(each);
  const variable = (name) => `APP_G__${name.toUpperCase()}`;
  const env = Object.fromEntries(first(3, (name) => [variable(name), "env"]));
  const settings = define(
    { g: group(Object.fromEntries(names.map((name) => [name, text]))) },
    {
      args: first(2, (name) => `--g.${name}=args`),
      envFiles: [".env", "missing"],
      secretsDir: "secrets",
      configFile: ["missing.toml", "app.toml", "later.toml"],
      configSection: "tool.app",
    },
    env,
    {
      ".env": first(4, (name) => `${variable(name)}=file`).join("\n"),
      ...Object.fromEntries(first(5, (name) => [`secrets/app_g__${name}`, "secret\r\n"])),
      "app.toml": `[tool.app.g]\n${first(6, (name) => `${name} = "config"`).join("\n")}`,
      "later.toml": '[tool.app.g]\ng = "later"',
    },
  );
  using _ = settings.override({ g: { a: "code", b: undefined } });
  assert.deepEqual(Object.values(settings.get().g), ["code", "args", "env", "file", "secret", "config", "default"]);
  assert.deepEqual(Object.values(settings.explain()), [
    "code",
    "--g.b",
    "APP_G__C in the environment",
    "APP_G__D in .env:4",
    "secrets/app_g__e",
    "app.toml:7",
    "default",
  ]);
  assert.deepEqual(settings.host.env.snapshot(), env);
});

test("aliases, case, empty values and the delimiter", () => {
  const shape = { db: group({ user: text }) };
  const user = (options, env) => define(shape, options, env).get().db.user;
  const aliases = { "db.user": ["PGUSER"] };
  assert.equal(user({ aliases }, { PGUSER: "alias", APP_DB__USER: "" }), "alias");
  assert.equal(user({ aliases }, { PGUSER: "alias", APP_DB__USER: "own" }), "own");
  assert.equal(user({ caseSensitive: true }, { app_db__user: "x" }), "default");
  assert.equal(user({ keepEmpty: true }, { APP_DB__USER: "" }), "");
  assert.equal(user({ nestedDelimiter: "_" }, { APP_DB_USER: "x" }), "x");
  assert.match(messageOf(() => user({ aliases: { "db.usr": "X" } })), /Did you mean "db.user"/);
  assert.match(messageOf(() => user({ envfile: ".env" })), /Did you mean "envFiles"/);
});

test("a partly set group keeps the rest of its default", () => {
  const shape = {
    db: group({ host: z.string(), pin: z.string().transform(secret) }).prefault({ host: "h", pin: "1234" }),
  };
  const settings = define(shape, {}, { APP_DB__HOST: "x" });
  assert.deepEqual([settings.get().db.host, settings.get().db.pin.reveal()], ["x", "1234"]);
  assert.match(settings.example(), /^APP_DB__HOST=h$[^]*^APP_DB__PIN=$/m);
});

test("unions of objects, records of objects, tuples and recursion", () => {
  const tree = z.object({
    n: z.number(),
    get next() {
      return tree.optional();
    },
  });
  const { get } = define(
    {
      store: z.discriminatedUnion("kind", [
        group({ kind: z.literal("s3"), retries: z.number() }),
        group({ kind: z.literal("disk"), path: z.string() }),
      ]),
      shards: z.record(z.string(), group({ maxSize: z.number() })),
      pair: z.tuple([z.number(), z.boolean()]),
      id: z.union([z.number(), z.string()]),
      hosts: z.array(z.string()),
      tree,
    },
    {},
    {
      APP_STORE__KIND: "s3",
      APP_STORE__RETRIES: "2",
      APP_SHARDS__EU__MAX_SIZE: "3",
      APP_PAIR: "1,no",
      APP_ID: "007",
      APP_HOSTS: "[::1]:80,h",
      APP_TREE: '{"n":1,"next":{"n":2}}',
    },
  );
  assert.deepEqual(get(), {
    store: { kind: "s3", retries: 2 },
    shards: { eu: { maxSize: 3 } },
    pair: [1, false],
    id: "007",
    hosts: ["[::1]:80", "h"],
    tree: { n: 1, next: { n: 2 } },
  });
});

test("a config file's keys may be in any style, and its values follow the field's type", () => {
  const shape = { maxSize: z.number(), version: z.string(), big: z.bigint(), day: z.date() };
  const files = {
    "a.toml": "max_size = 1_000\nversion = 3.10\nbig = 9007199254740993\nday = 2030-01-31",
    "b.json": '{ "maxSize": "x" }',
  };
  assert.deepEqual(define(shape, { configFile: "a.toml" }, {}, files).get(), {
    maxSize: 1000,
    version: "3.10",
    big: 9007199254740993n,
    day: new Date("2030-01-31"),
  });
  assert.match(
    messageOf(define(shape, { configFile: "a.toml", args: ["--config", "b.json"] }, {}, files).get),
    /maxSize: must be a number \(from b\.json:1\)/,
  );
  assert.match(messageOf(define(shape, { args: ["--config=c.toml"] }).get), /Config file not found: c\.toml/);
});

test("arguments", () => {
  const shape = { port: z.number().optional(), debug: z.boolean().optional(), tags: z.array(z.string()).optional() };
  const get = (line) => define(shape, { args: line.split(" ") }).get();
  assert.deepEqual(get("serve --port -1 --debug file --tags a,b --tags=c -- --other"), {
    port: -1,
    debug: true,
    tags: ["a", "b", "c"],
  });
  assert.deepEqual([get("--no-debug"), get("--debug off")], [{ debug: false }, { debug: false }]);
  assert.match(
    messageOf(() => get("--prot=hidden -phidden --port")),
    /"--prot"\. Did you mean "--port"\?\n {2}Unknown flag "-p"\.\n {2}"--port" needs a value\. /,
  );
});

test("no name or JSON key pollutes a prototype", () => {
  const env = {
    APP___PROTO____X: "1",
    APP_R____PROTO____X: "1",
    APP_R__CONSTRUCTOR__PROTOTYPE: "1",
    APP_R: '{"__proto__":{"x":"1"}}',
  };
  const settings = define({ r: z.record(z.string(), z.record(z.string(), z.string())) }, {
    args: ["--r.__proto__", '{"x":"1"}'],
  }, env);
  const { r } = settings.load(JSON.parse('{"__proto__":{"x":"1"}}'));
  assert.deepEqual([{}.x, r.x, Object.prototype.prototype, Object.getPrototypeOf(r)], [
    undefined,
    undefined,
    undefined,
    Object.prototype,
  ]);
});

test("get() is frozen, reads no file and runs no validator until one of its variables changes", () => {
  let runs = 0;
  const shape = { list: z.array(z.string()).refine(() => ++runs), stage: text };
  const { get, host } = define(shape, { envFiles: ["-", ".env.{STAGE}"] }, {}, {
    "-": { stream: "APP_LIST=a" },
    ".env.qa": "APP_STAGE=qa",
  });
  const first = get();
  assert.ok(Object.isFrozen(first) && Object.isFrozen(first.list));
  host.env.set("UNRELATED", "1");
  assert.deepEqual([get() === first, runs, host.reads], [true, 1, ["-"]]);
  host.env.set("STAGE", "qa");
  assert.deepEqual(get(), { list: ["a"], stage: "qa" });
  host.env.set("app_list", "b");
  assert.deepEqual(get().list, ["b"]);
});

test("overrides are validated, nest, end in any order, and still follow the environment", () => {
  const { get, load, override, host } = define({ a: z.number().default(0), b: z.number().default(0), c: text });
  const before = get();
  assert.match(messageOf(() => override({ a: true })), /a: .*\(from code\)/);
  const outer = override({ a: 1, b: 1 }), inner = override({ b: 2 });
  assert.deepEqual([get(), load({ a: 3 }).a], [{ a: 1, b: 2, c: "default" }, 3]);
  outer.restore();
  host.env.set("APP_C", "env");
  assert.deepEqual(get(), { a: 0, b: 2, c: "env" });
  host.env.set("APP_C", undefined);
  inner.restore();
  assert.equal(get(), before);
});

test("what Bun loaded by itself ranks just below the env files", () => {
  const env = { APP_A: "bun", APP_B: "bun" };
  const host = memoryHost({ "a.env": "APP_A=file", "s/APP_B": "secret" }, { env });
  host.autoloaded = () => new Map(Object.keys(env).map((name) => [name, { value: "bun", path: "/repo/.env" }]));
  const settings = createSettings(host, z.object({ a: text, b: text }), {
    prefix: "APP_",
    envFiles: "a.env",
    secretsDir: "s",
  });
  assert.deepEqual([settings.get(), settings.explain().b], [{ a: "file", b: "bun" }, "APP_B in .env (loaded by Bun)"]);
});

test("a secret hides in strings, JSON and inspection", () => {
  const value = secret("hidden");
  assert.deepEqual([
    `${value}`,
    value + "",
    JSON.stringify({ value }),
    inspect({ value }),
    /hidden/.test(Object.values(value)),
  ], [
    "***",
    "***",
    '{"value":"***"}',
    "{ value: *** }",
    false,
  ]);
});

test("example() quotes a default so that it reads back", () => {
  const value = "it's\x01\n$HOME";
  assert.equal(parseDotenv(define({ a: z.string().default(value) }).example()).APP_A, value);
});

test("a key in camel case is also read as it is spelt, and only so", () => {
  const text = z.string().optional();
  const schema = z.object({ dbPool: z.object({ maxSize: text, minSize: text }), userName: text, "API-KEY": text });
  const env = { dbPool__maxSize: "1", db_pool__minSize: "2", USERNAME: "system", API_KEY: "k" };
  assert.deepEqual(settingsIn(env, schema).get(), { dbPool: { maxSize: "1", minSize: "2" }, "API-KEY": "k" });
  assert.equal(settingsIn({ userName: "spelt", USER_NAME: "own" }, schema).get().userName, "own");
});

test("a boolean takes pydantic's single letters", () => {
  const read = (ON) => settingsIn({ ON }, z.object({ on: z.boolean() })).get().on;
  assert.deepEqual(["Y", "t", "n", "F"].map(read), [true, true, false, false]);
});
