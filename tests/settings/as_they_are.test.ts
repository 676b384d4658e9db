// People's schemas give the values that their own code gives.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { type } from "arktype";
import fc from "fast-check";
import * as v from "valibot";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod3";
import { z as early } from "zod4-early";
import { secret } from "../../src/settings/mod.ts";
import { check } from "../support/arbitraries.ts";
import { messageOf } from "../support/memory_host.ts";
import { settingsIn } from "../support/settings.ts";

const ofZod = (z) => ({
  object: z.object,
  text: () => z.string().optional(),
  number: (value) => z.number().default(value),
  choice: (words) => z.enum(words).optional(),
  mapped: (change) => z.string().transform(change),
  flags: (value) => z.record(z.string(), z.boolean()).default(value),
  starting: (start, message) => z.string().startsWith(start, message),
  anything: () => z.any(),
  preprocess: (change, kind) => z.preprocess(change, z[kind]()),
});
const LIBRARIES = {
  "zod": ofZod(z),
  "zod 3": ofZod(z3),
  "an early zod 4": ofZod(early),
  "zod/mini": {
    object: mini.object,
    text: () => mini.optional(mini.string()),
    number: (value) => mini._default(mini.number(), value),
    choice: (words) => mini.optional(mini.enum(words)),
    mapped: (change) => mini.pipe(mini.string(), mini.transform(change)),
    flags: (value) => mini._default(mini.record(mini.string(), mini.boolean()), value),
    starting: (start, message) => mini.string().check(mini.startsWith(start, message)),
    anything: () => mini.any(),
    preprocess: (change, kind) => mini.pipe(mini.transform(change), mini[kind]()),
  },
  "valibot": {
    object: v.object,
    text: () => v.optional(v.string()),
    number: (value) => v.optional(v.number(), value),
    choice: (words) => v.optional(v.picklist(words)),
    mapped: (change) => v.pipe(v.string(), v.transform(change)),
    flags: (value) => v.optional(v.record(v.string(), v.boolean()), value),
    starting: (start, message) => v.pipe(v.string(), v.startsWith(start, message)),
    anything: () => v.any(),
  },
  "arktype": {
    object: type,
    text: () => type("string").optional(),
    number: (value) => type("number").default(value),
    choice: (words) => type.enumerated(...words).optional(),
    mapped: (change) => type("string").pipe(change),
    flags: (value) => type("Record<string, boolean>").default(() => value),
    starting: (start, message) =>
      type("string").narrow((text, context) => text.startsWith(start) || context.reject({ message })),
    anything: () => type("unknown"),
  },
};

for (const [library, is] of Object.entries(LIBRARIES)) {
  const define = (fields, env, options) => settingsIn(env, is.object(fields), options);
  const get = (...args) => define(...args).get();

  describe(library, () => {
    test("a key in capitals is its variable, and is not split after a digit", () => {
      const fields = { K8S_NAME: is.text(), REQUIRE_2FA: is.number(0) };
      assert.deepEqual(get(fields, { K8S_NAME: "whole", K8_S_NAME: "split", REQUIRE_2_FA: "2" }), {
        K8S_NAME: "whole",
        REQUIRE_2FA: 0,
      });
      assert.deepEqual(get(fields, {}, { args: ["--k8s-name=a", "--require-2fa=1"] }), {
        K8S_NAME: "a",
        REQUIRE_2FA: 1,
      });
      assert.match(define(fields, {}).example(), /^K8S_NAME=$/m);
    });

    test("fields that differ only in case each take their own", () => {
      const fields = { NO_PROXY: is.text(), no_proxy: is.text() };
      for (const env of [{ no_proxy: "a" }, { NO_PROXY: "b" }, { no_proxy: "a", NO_PROXY: "b" }]) {
        assert.deepEqual(get(fields, env), env);
      }
    });

    test("a whole record replaces its default, and one key of it does not", () => {
      const fields = { roles: is.flags({ admin: true }) };
      assert.deepEqual(get(fields, { ROLES: '{"guest":true}' }), { roles: { guest: true } });
      assert.deepEqual(define(fields, {}).load({ roles: {} }), { roles: {} });
      assert.deepEqual(get(fields, { ROLES__GUEST: "no" }), { roles: { admin: true, guest: false } });
    });

    test("the schema's wording stays whole, and is there as data", () => {
      const wording = "must start with postgresql:// in production";
      const settings = define({ db: is.starting("postgresql://", wording), stage: is.text() }, {
        DB: "postgres://h/d",
        STAGE: "production",
      });
      assert.throws(settings.get, (error) => {
        assert.deepEqual(error.problems, [{
          path: "db",
          variable: "DB",
          source: "DB in the environment",
          message: wording,
        }]);
        return error.message.includes(wording);
      });
      assert.match(
        messageOf(define({ a: is.starting("x", "is not the secret") }, { A: "secret" }).get),
        /is not the secret/,
      );
    });

    test("what the user owns is not frozen", () => {
      const shared = { list: [1] }, roles = { admin: true }, binding = { get() {} };
      const settings = get({ made: is.mapped(() => shared), roles: is.flags(roles), kv: is.anything() }, {}, {
        env: { MADE: "x", KV: binding },
      });
      assert.deepEqual([shared, shared.list, roles, binding].map(Object.isFrozen), [false, false, false, false]);
      assert.deepEqual([settings.made.list, settings.roles].map(Object.isFrozen), [true, true]);
      assert.equal(settings.kv, binding);
    });

    test("an override takes a field's input or its output", () => {
      const fields = {
        on: is.mapped((text) => text === "yes"),
        url: is.mapped((text) => new URL(text)),
        list: is.mapped((text) => text.split(",")),
        pin: is.mapped(secret),
      };
      const { load, get } = define(fields, { ON: "no", URL: "http://a.test/", LIST: "a", PIN: "1" });
      const outputs = { on: true, url: new URL("http://b.test/"), list: ["b", "c,d"], pin: secret("2") };
      assert.deepEqual(load(outputs), outputs);
      assert.deepEqual(load(get()), get());
      assert.deepEqual(load({ on: "yes", list: "b" }).list, ["b"]);
      assert.match(messageOf(() => load({ on: 5 })), /on: .*\(from code\)/);
      assert.deepEqual(define({ list: fields.list }, {}).load({ list: ["a", "b"] }), { list: ["a", "b"] });
    });

    test("for a flat schema in capitals, get() is the schema's own parse of the variables that are not empty", () => {
      const kinds = [
        is.text,
        () => is.choice(["1", "true", "a"]),
        () => is.mapped((text) => text.length),
        () => is.mapped(Number),
      ];
      const value = fc.oneof(
        fc.constantFrom("", "1", "true", "a", " a", "007", "null", "[1]", '{"a":1}', "a,b"),
        fc.string(),
      );
      const fields = fc.dictionary(
        fc.stringMatching(/^[A-Z][A-Z0-9_]{0,8}$/),
        fc.tuple(fc.nat(kinds.length - 1), value),
        { minKeys: 1, maxKeys: 4 },
      );
      check(
        fc.property(fields, (drawn) => {
          const entries = Object.entries(drawn),
            schema = is.object(Object.fromEntries(entries.map(([name, [kind]]) => [name, kinds[kind]()])));
          // Spaces around one of an enum's words are forgiven.
          fc.pre(entries.every(([, [kind, text]]) => kind !== 1 || text === text.trim()));
          const env = Object.fromEntries(entries.map(([name, [, text]]) => [name, text]));
          const own = schema["~standard"].validate(Object.fromEntries(Object.entries(env).filter(([, text]) => text)));
          if (own.issues) messageOf(settingsIn(env, schema).get);
          else assert.deepEqual(settingsIn(env, schema).get(), own.value);
        }),
        150,
      );
    });

    if (!is.preprocess) return;
    test("preprocess gets the text, and the converted value only if it refuses that", () => {
      const fields = {
        on: is.preprocess((text) => text === "true", "boolean"),
        cents: is.preprocess((text) => Number(text.replace(",", "")), "number"),
        refuses: is.preprocess((value) => value, "number"),
        throws: is.preprocess((value) => Number(value.toFixed(0)), "number"),
      };
      const settings = define(fields, { ON: "true", CENTS: "1", REFUSES: "2", THROWS: "3.2" });
      assert.deepEqual(settings.get(), { on: true, cents: 1, refuses: 2, throws: 3 });
      assert.deepEqual(define({ on: fields.on }, { ON: "false" }).load({ on: true }), { on: true });
    });
  });
}

test("an object that parses JSON itself gets the text, unless other variables add to it", () => {
  const parse = (value) => typeof value === "string" ? { ...JSON.parse(value), parsed: true } : value;
  const schema = z.object({
    db: z.preprocess(parse, z.looseObject({ host: z.string(), port: z.number().optional() })),
  });
  assert.deepEqual(settingsIn({ DB: '{"host":"h"}' }, schema).get().db, { host: "h", parsed: true });
  assert.deepEqual(settingsIn({ DB: '{"host":"h"}', DB__PORT: "1" }, schema).get().db, { host: "h", port: 1 });
});

test("an output is held to the checks that come after the transform, and to rules across fields", () => {
  const schema = z.object({
    on: z.stringbool().default(false),
    port: z.string().transform(Number).pipe(z.number().min(1)),
  })
    .refine(({ on, port }) => !on || port > 1, "is on with port 1");
  const { load } = settingsIn({ PORT: "1" }, schema);
  assert.deepEqual(load({ on: true, port: 2 }), { on: true, port: 2 });
  assert.match(messageOf(() => load({ port: 0 })), /port: /);
  assert.match(messageOf(() => load({ on: true })), /is on with port 1/);
});

test("a message of the user's own for a wrong type or a missing value is kept", () => {
  const schema = z.object({ a: z.number({ error: "ask the team" }), b: z.string({ error: "see the wiki" }) });
  assert.match(messageOf(settingsIn({ A: "x" }, schema).get), /a: ask the team[^]*b: see the wiki/);
});

test("secrets are deeply equal only when their values are", () => {
  const values = [
    "a",
    "b",
    "1",
    1,
    { a: 1 },
    { a: "1" },
    ["a"],
    new Date(0),
    new URL("http://a.test"),
    new (class {})(),
  ];
  values.forEach((one, at) => {
    assert.deepEqual(secret(one), secret(one));
    for (const other of values.slice(at + 1)) assert.notDeepEqual(secret(one), secret(other));
  });
  assert.deepEqual(secret({ a: 1, b: 2 }), secret({ b: 2, a: 1 }));
});

test("a message shows no part of a secret that the schema has split", () => {
  const items = z.array(z.enum(["live"], { error: ({ input }) => `${input} is unknown` }));
  const schema = z.object({ apiKeys: z.string().transform((text) => text.split(",")).pipe(items) });
  const message = messageOf(settingsIn({ API_KEYS: "made-up-one,made-up-two" }, schema).get);
  assert.match(message, /is unknown/);
  assert.doesNotMatch(message, /made-up/);
});
