import assert from "node:assert/strict";
import { test } from "node:test";
import { toStandardJsonSchema as valibot } from "@valibot/to-json-schema";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import { secret } from "../../src/settings/mod.ts";
import { memoryHost, messageOf } from "../support/memory_host.ts";
import { createSettings } from "../support/settings.ts";

const define = (schema, env = {}, options = {}, files = {}) =>
  createSettings(memoryHost(files, { env }), schema, options);
const failure = (...args) => messageOf(() => define(...args).get());
const quoting = (schema) => schema.refine(() => false, { error: ({ input }) => `bad ${input}` });
const later = (value) => Promise.resolve(value);

test("no message has a value, or a piece of one", () => {
  const rows = [
    [valibot(v.object({ a: v.pipe(v.number(), v.minValue(1000)) })), "737", "737"],
    [z.object({ a: quoting(z.string().transform((text) => text.split(":")[1])) }), "u:hidden-one", "hidden"],
    [z.object({ a: quoting(z.string().transform(decodeURIComponent)) }), "h%69dden", "hidden"],
    [z.object({ a: quoting(z.string().default("hidden")) }), "", "hidden"],
    [z.object({ keys: z.record(z.string(), z.number()) }), '{"hidden":"x"}', "hidden"],
  ];
  for (const [schema, value, piece] of rows) {
    assert.doesNotMatch(failure(schema, { A: value, KEYS: value }), new RegExp(piece, "i"));
  }
});

test("a bound stays readable when another field has that value", () => {
  assert.match(
    failure(z.object({ min: z.number(), port: z.number().min(1024) }), { MIN: "1024", PORT: "80" }),
    />=1024/,
  );
});

test("a warning about an env file shows no piece of a field's value", () => {
  const host = memoryHost({ ".env": "LOGIN=a${hidden}" });
  createSettings(host, z.object({ login: z.string() }), { envFiles: ".env" }).get();
  assert.match(host.stderr, /^(?!.*hidden).*\.env:1/);
});

test("example() shows no default that may end in a secret, and shows the others", () => {
  const hidden = z.string().default("hidden");
  for (
    const schema of [
      type({ n: "number = 7", port: "number", dsn: type("string").pipe(secret).default("hidden") }),
      valibot(
        v.object({ n: v.optional(v.number(), 7), a: v.pipe(v.optional(v.string(), "hidden"), v.transform(secret)) }),
      ),
      z.object({ n: z.number().default(7), smtp: z.object({ login: hidden.transform(secret) }).optional() }),
      z.object({ n: z.number().default(7), list: z.array(z.string().transform(secret)).prefault(["hidden"]) }),
      z.object({ n: z.number().default(7), port: z.number(), a: hidden }).transform((all) => secret(all.a)),
    ]
  ) assert.match(define(schema).example(), /^(?![^]*hidden)[^]*^N=7$/my);
  for (
    const schema of [
      z.object({ a: z.string().default("x") }),
      type({ a: "string = 'x'" }),
      valibot(v.object({ a: v.optional(v.string(), "x") })),
    ]
  ) {
    assert.match(define(schema).example(), /^A=x$/m);
  }
});

test("an async step anywhere is an error", () => {
  for (
    const schema of [
      valibot(v.object({ a: v.pipeAsync(v.string(), v.checkAsync(later)) })),
      valibot(v.object({ a: v.pipeAsync(v.string(), v.transformAsync(later)) })),
      valibot(v.pipe(v.object({ a: v.string() }), v.transform(later))),
      type({ a: "string" }).pipe(later),
    ]
  ) assert.match(failure(schema, { A: "x" }), /asynchronous/);
});

test("a transform that throws is one problem among the others", () => {
  const toUrl = (text) => new URL(text);
  for (
    const schema of [
      z.object({ url: z.string().transform(toUrl), port: z.number(), host: z.string() }),
      valibot(v.object({ url: v.pipe(v.string(), v.transform(toUrl)), port: v.number(), host: v.string() })),
    ]
  ) assert.match(failure(schema, { URL: "nope", PORT: "x" }), /url: .*threw.*Set URL\.\n.*Set PORT\.\n.*Set HOST\.$/);
});

test("a later env file wins, however it spells the field", () => {
  const files = { a: "N=1\nDB__H=low", b: 'n=2\nDB={"h":"high"}' };
  const schema = z.object({ n: z.number(), db: z.object({ h: z.string() }) });
  assert.deepEqual(define(schema, {}, { envFiles: ["a", "b"] }, files).get(), { n: 2, db: { h: "high" } });
});

test("a union's variant decides types and defaults", () => {
  const a = z.object({ kind: z.literal("a"), id: z.string(), more: z.object({ n: z.number().default(1) }) });
  const b = z.object({ kind: z.literal("b"), id: z.number(), path: z.string().optional() });
  const schema = z.object({ s: z.discriminatedUnion("kind", [a, b]).default({ kind: "b", id: 1, path: "/" }) });
  assert.deepEqual(define(schema, { S__KIND: "a", S__ID: "12" }).get().s, { kind: "a", id: "12", more: { n: 1 } });
  assert.deepEqual(define(schema, { S__ID: "007" }).get().s, { kind: "b", id: 7, path: "/" });
});

test("bad JSON does not matter once a higher source replaces it", () => {
  const settings = define(z.object({ tags: z.array(z.string()) }), { TAGS: "[oops" });
  assert.deepEqual(settings.load({ tags: ["a"] }), { tags: ["a"] });
  assert.match(messageOf(settings.get), /tags: is not valid JSON/);
});

test("a record's keys match in any case, and can be set by flags", () => {
  const schema = z.object({ h: z.record(z.string(), z.object({ maxSize: z.number() })) });
  const settings = define(schema, { H: '{"Free":{"maxSize":1}}', H__FREE__MAX_SIZE: "5" }, {
    args: ["--h.pro.max-size=6"],
  });
  assert.deepEqual(settings.get().h, { Free: { maxSize: 5 }, pro: { maxSize: 6 } });
});

test("a mistyped negation has a nearest flag, and a value with a dash is not shown", () => {
  const schema = z.object({ debug: z.boolean().optional(), pin: z.string().optional() });
  assert.match(
    failure(schema, {}, { args: ["--no-debg", "--pin", "--hidden"] }),
    /^(?![^]*hidden)[^]*Did you mean "--no-debug"/,
  );
});

test("bigints in a catch and in a literal", () => {
  assert.equal(define(z.object({ a: z.bigint().catch(3n) }), { A: "4" }).get().a, 4n);
  assert.equal(define(valibot(v.object({ a: v.literal(3n) })), { A: "3" }).get().a, 3n);
});
