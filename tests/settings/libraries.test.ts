import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import { z as z3 } from "zod3";
import { z as early } from "zod4-early";
import { secret } from "../../src/settings/mod.ts";
import { memoryHost, messageOf } from "../support/memory_host.ts";
import { createSettings } from "../support/settings.ts";

const ordered = ({ low, high }) => low <= high;
const isLong = (text) => text.length > 20;

const inZod = (z) =>
  z.object({
    name: z.string().optional(),
    limit: z.number().nullable().default(null),
    level: z.enum(["debug", "warn"]).default("warn"),
    size: z.union([z.number(), z.literal("auto")]).default("auto"),
    debug: z.boolean().default(false),
    since: z.date().optional(),
    big: z.bigint().default(1n),
    ports: z.array(z.number()).default([]),
    quotas: z.record(z.string(), z.number()).optional(),
    upper: z.string().transform((text) => text.toUpperCase()).optional(),
    range: z.object({ low: z.number().default(1), high: z.number().default(9) }).refine(ordered, "low is above high"),
    tls: z.object({ cert: z.string() }).optional(),
    db: z.object({
      maxConnections: z.number(),
      phrase: z.string().superRefine((text, context) =>
        isLong(text) || context.addIssue({ code: "custom", message: `${text} is short` })
      ).transform(secret),
    }),
  });

// The same settings in each library.
const SCHEMAS = {
  zod: inZod(z),
  "zod 3": inZod(z3),
  "an early zod 4": inZod(early),
  valibot: v.object({
    name: v.optional(v.string()),
    limit: v.optional(v.nullable(v.number()), null),
    level: v.optional(v.picklist(["debug", "warn"]), "warn"),
    size: v.optional(v.union([v.number(), v.literal("auto")]), "auto"),
    debug: v.optional(v.boolean(), false),
    since: v.optional(v.date()),
    big: v.optional(v.bigint(), 1n),
    ports: v.optional(v.array(v.number()), []),
    quotas: v.optional(v.record(v.string(), v.number())),
    upper: v.optional(v.pipe(v.string(), v.toUpperCase())),
    range: v.pipe(
      v.object({ low: v.optional(v.number(), 1), high: v.optional(v.number(), 9) }),
      v.check(ordered, "low is above high"),
    ),
    tls: v.optional(v.object({ cert: v.string() })),
    db: v.object({ maxConnections: v.number(), phrase: v.pipe(v.string(), v.check(isLong), v.transform(secret)) }),
  }),
  arktype: type({
    "name?": "string",
    limit: "number | null = null",
    level: "'debug' | 'warn' = 'warn'",
    size: "number | 'auto' = 'auto'",
    debug: "boolean = false",
    "since?": "Date",
    big: "bigint = 1n",
    ports: type("number[]").default(() => []),
    "quotas?": "Record<string, number>",
    "upper?": type("string").pipe((text) => text.toUpperCase()),
    range: type({ low: "number = 1", high: "number = 9" }).pipe((range, context) =>
      ordered(range) ? range : context.error({ message: "low is above high" })
    ),
    "tls?": { cert: "string" },
    db: {
      maxConnections: "number",
      phrase: type("string").narrow((text, context) => isLong(text) || context.mustBe(`longer than ${text}`)).pipe(
        secret,
      ),
    },
  }),
};
SCHEMAS["valibot, converted"] = toStandardJsonSchema(SCHEMAS.valibot);
const PHRASE = "a phrase that is long enough";
const NEEDED = { APP_DB__MAX_CONNECTIONS: "5", APP_DB__PHRASE: PHRASE };
const DEFAULTS = {
  limit: null,
  level: "warn",
  size: "auto",
  debug: false,
  big: 1n,
  ports: [],
  range: { low: 1, high: 9 },
};

for (const [library, schema] of Object.entries(SCHEMAS)) {
  const settings = (env) => createSettings(memoryHost({}, { env }), schema, { prefix: "APP_" });

  describe(library, () => {
    test("defaults apply, also inside a group that is wholly absent", () => {
      const { db, ...rest } = settings(NEEDED).get();
      assert.deepEqual([rest, db.maxConnections, db.phrase.reveal()], [DEFAULTS, 5, PHRASE]);
    });

    test("text is converted by the field's type", () => {
      const { db: _, ...rest } = settings({
        ...NEEDED,
        APP_NAME: "007",
        APP_LIMIT: "1.5",
        APP_LEVEL: "debug",
        APP_SIZE: "3",
        app_debug: "On",
        APP_SINCE: "2030-01-31",
        APP_BIG: "9007199254740993",
        APP_PORTS: "1, 2",
        APP_QUOTAS: '{"free": 1, "pro": 2}',
        APP_QUOTAS__PRO: "3",
        APP_UPPER: "x",
        APP_RANGE__LOW: "2",
        APP_TLS: '{"cert": "c"}',
      }).get();
      assert.deepEqual(rest, {
        name: "007",
        limit: 1.5,
        level: "debug",
        size: 3,
        debug: true,
        since: new Date("2030-01-31"),
        big: 9007199254740993n,
        ports: [1, 2],
        quotas: { free: 1, pro: 3 },
        upper: "X",
        range: { low: 2, high: 9 },
        tls: { cert: "c" },
      });
    });

    test("one error lists every problem, with the variable and the source, and no value", () => {
      const env = {
        APP_DEBUG: "hidden-1",
        APP_LEVEL: "hidden-2",
        APP_SINCE: "2030-02-30",
        APP_PORTS: "1,hidden-3",
        APP_QUOTAS: '{"hidden-4',
        APP_DB__PHRASE: 'hidden"5',
      };
      const message = messageOf(() => settings(env).get());
      for (const name of Object.keys(env)) {
        assert.ok(message.includes(`(from ${name} in the environment). Set ${name}.`), message);
      }
      assert.match(message, /db\.maxConnections: is missing\. Set APP_DB__MAX_CONNECTIONS\./);
      assert.doesNotMatch(message, /hidden/);
    });

    test("a rule across fields names its sources", () => {
      assert.match(
        messageOf(() => settings({ ...NEEDED, APP_RANGE__LOW: "10" }).get()),
        /range: .*low is above high \(from APP_RANGE__LOW in/,
      );
    });

    test("example() is an env file that gives the defaults", () => {
      const host = memoryHost({ ".env": settings({}).example() }, { env: NEEDED });
      const { db: _, ...rest } = createSettings(host, schema, { prefix: "APP_", envFiles: ".env" }).get();
      assert.deepEqual([rest, host.stderr], [DEFAULTS, ""]);
      assert.match(settings({}).example(), /^APP_RANGE__HIGH=9$/m);
      assert.match(settings({}).example(), /^# Required; a number\.\nAPP_DB__MAX_CONNECTIONS=$/m);
    });
  });
}

test("a schema that cannot be used says what to do", () => {
  const get = (schema) => messageOf(() => createSettings(memoryHost({}, { env: { A: "hidden" } }), schema, {}).get());
  assert.match(get({ "~standard": { vendor: "yup", validate() {} } }), /of yup\. .*Standard JSON Schema/);
  assert.match(get({ _def: { typeName: "ZodObject" } }), /Zod 3\. .*Zod 3\.24/);
  assert.match(get(z.object({ a: z.lazy(() => assert.fail("mine")) })), /Zod 4\.\d+\.\d+ cannot describe/);
  assert.match(
    get(v.object({ a: v.pipeAsync(v.string(), v.checkAsync(() => Promise.resolve(true))) })),
    /asynchronous/,
  );
  assert.match(get({ a: "string" }), /a version with Standard Schema/);
  assert.match(get(z.string()), /must be an object/);
  assert.match(get(z.object({ a: z.string().refine(() => Promise.resolve(true)) })), /asynchronous/);
  assert.match(get(toStandardJsonSchema(v.objectAsync({ a: v.string() }))), /asynchronous/);
  assert.match(get(z.object({ a: z.string().transform((text) => assert.fail(`bad ${text}`)) })), /threw: bad \*\*\*/);
});
