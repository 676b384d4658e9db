// Schemas that do something with the object as a whole, and values that are given in code.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import { z as z3 } from "zod3";
import { secret } from "../../src/settings/mod.ts";
import { messageOf } from "../support/memory_host.ts";
import { settingsIn } from "../support/settings.ts";

const LOOSE = {
  "Zod": z.looseObject({ PORT: z.number() }),
  "Zod 3": z3.object({ PORT: z3.number() }).passthrough(),
  "Valibot": v.looseObject({ PORT: v.number() }),
  "ArkType": type({ PORT: "number", "[string]": "unknown" }),
};
for (const [library, schema] of Object.entries(LOOSE)) {
  test(`${library}: a loose object gets the variables that it does not declare`, () => {
    const env = { APP_PORT: "1", APP_EXTRA: "x", APP_EMPTY: "", OTHER: "y" };
    const { get, host } = settingsIn(env, schema, { prefix: "APP_", envFiles: "a" }, { a: "APP_MORE=2" });
    assert.deepEqual({ ...get() }, { PORT: 1, EXTRA: "x", MORE: "2" });
    host.env.set("APP_LATER", "z");
    assert.equal(get().LATER, "z");
  });
}

test("a catchall converts the other variables, and a group can be loose by itself", () => {
  const schema = z.object({ db: z.looseObject({ n: z.number() }) }).catchall(z.number());
  const { get, host } = settingsIn({ A_DB__N: "1", A_DB__X: "2", A_Y: "3" }, schema, { prefix: "A_" });
  assert.deepEqual(get(), { db: { n: 1, X: "2" }, Y: 3 });
  host.env.set("A_Y", "many");
  assert.match(messageOf(get), /Y: .*\(from A_Y in the environment\)\. Set A_Y\./);
});

test("a strict schema warns of a prefixed name in an env file", () => {
  const stderrOf = (schema, prefix = "APP_") => {
    const { get, host } = settingsIn({ APP_X: "1" }, schema, { prefix, envFiles: "a" }, { a: "B=1\nAPP_PROT=1" });
    get();
    return host.stderr;
  };
  const fields = { port: z.number().optional() };
  assert.match(stderrOf(z.strictObject(fields)), /^[^\n]*APP_PROT in a:2 .*Did you mean "APP_PORT"\?\n$/);
  assert.match(stderrOf(z3.object({ port: z3.number().optional() }).strict()), /APP_PROT/);
  assert.equal(stderrOf(z.object(fields)) + stderrOf(z3.object({})) + stderrOf(z.strictObject(fields), ""), "");
});

test("a preprocess or a refine on the whole object sees what it would in process.env", () => {
  const env = { HTTP_PORT: "81", DEBUG: "1", COUNT: "2" };
  const prepare = (all) => ({ ...all, port: Number(all.HTTP_PORT), DEBUG: all.DEBUG === "1" });
  for (
    const schema of [
      z.preprocess(prepare, z.object({ port: z.number(), DEBUG: z.boolean(), COUNT: z.number() })),
      z3.preprocess(prepare, z3.object({ port: z3.number(), DEBUG: z3.boolean(), COUNT: z3.number() })),
      v.pipe(v.any(), v.transform(prepare), v.object({ port: v.number(), DEBUG: v.boolean(), COUNT: v.number() })),
    ]
  ) {
    const { get, load } = settingsIn(env, schema);
    assert.deepEqual(get(), { port: 81, DEBUG: true, COUNT: 2 });
    assert.equal(load({ port: 1 }).port, 1);
  }
  assert.equal(settingsIn(env, z.looseObject({}).refine((all) => all.DEBUG === "1")).get().DEBUG, "1");
  const strict = z.preprocess((all) => all, z.strictObject({ COUNT: z.number() }));
  assert.deepEqual(settingsIn(env, strict).get(), { COUNT: 2 });
});

test("a message shows no undeclared secret", () => {
  const schema = z.looseObject({}).refine(() => false, { error: ({ input }) => `bad ${input.API_TOKEN}` });
  assert.match(messageOf(settingsIn({ API_TOKEN: "hidden" }, schema).get), /bad \*\*\*/);
});

const ms = (seconds) => seconds * 1000;
const TIMES = z.object({
  timeout: z.number().transform(ms),
  retry: z.number().default(3).transform(ms),
  delays: z.array(z.number().transform(ms)).default([7]),
  db: z.object({ wait: z.number().transform(ms), pin: z.string().transform(secret) }),
  port: z.number().default(80),
});
const TIMES_ENV = { TIMEOUT: "2", DB__WAIT: "4", DB__PIN: "p" };

test("no transform is applied twice to what get() gave", () => {
  const { get, load, override, host } = settingsIn(TIMES_ENV, TIMES);
  const first = get();
  assert.deepEqual(load(first), first);
  assert.deepEqual(load({ port: 1, timeout: 5 }), { ...first, port: 1, timeout: 5000 });
  assert.match(
    messageOf(() => load({ ...first, port: 1 })),
    /timeout: may be.*\n.*retry: may.*\n.*delays: may.*\n.*db.wait: may.*$/,
  );
  assert.deepEqual(load({ db: { pin: first.db.pin, wait: 1 } }).db, { wait: 1000, pin: secret("p") });
  assert.deepEqual(load(load({ timeout: 9 })), { ...first, timeout: 9000 });
  assert.equal(load({ timeout: 9000 }).timeout, 9_000_000);

  host.env.set("TIMEOUT", "6");
  host.env.set("PORT", "6");
  assert.equal(get().timeout, 6000);
  assert.deepEqual(override(first, get), first);
  assert.equal(host.stderr, "");
});

test("an override holds under a transform of the whole object, or it is an error", () => {
  const schema = z.object({ PORT: z.number(), DEBUG: z.stringbool(), PIN: z.string(), MS: z.string().transform(ms) })
    .transform((all) => ({ http: { port: all.PORT, host: "h" }, debug: all.DEBUG, pin: secret(all.PIN), ms: all.MS }));
  const { get, load, host } = settingsIn({ PORT: "1", DEBUG: "no", PIN: "p", MS: "1" }, schema);
  assert.equal(load({ PORT: 2 }).http.port, 2);
  assert.deepEqual(load({ http: { port: 3 } }).http, { port: 3, host: "h" });
  assert.equal(load({ DEBUG: true }).debug, true);
  assert.deepEqual(load({ pin: secret("q") }).pin, secret("q"));
  assert.deepEqual(load(get()), get());
  assert.deepEqual(load({ ...get(), debug: true }), { ...get(), debug: true });
  assert.match(messageOf(() => load({ MS: 5 })), /MS: cannot take this value/);
  assert.match(messageOf(() => load({ http: { port: "3" } })), /http\.port: cannot take this value.*from code/);
  assert.equal(host.stderr, "");

  class Config {
    constructor({ PORT }) {
      this.port = PORT;
    }
  }
  const instance = settingsIn({ PORT: "1" }, z.object({ PORT: z.number() }).transform((all) => new Config(all)));
  assert.equal(instance.load(instance.get()).port, 1);
  assert.match(messageOf(() => instance.load({ port: 2 })), /port: cannot take this value/);
});

test("a key that the schema would drop is an error with the nearest name", () => {
  const schema = z.object({ db: z.object({ port: z.number().default(1) }), list: z.array(z.object({})).optional() });
  const { load, override } = settingsIn({}, schema);
  assert.match(
    messageOf(() => load({ db: { prot: "hidden" } })),
    /db\.prot: is no field of the settings \(from code\)\. Did you mean "port"\?$/,
  );
  assert.match(messageOf(() => override({ other: 2 })), /other: is no field.* Remove it\.$/);
});

const KINDS = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("pg"), id: z.string(), port: z.number().default(5432), n: z.number().default(1) }),
  z.object({ kind: z.literal("my"), id: z.number(), port: z.number().default(3306), n: z.number().default(1) }),
]);

test("an intersection with a discriminated union loads", () => {
  const get = (env) => settingsIn({ HOST: "h", ...env }, z.object({ host: z.string() }).and(KINDS)).get();
  assert.deepEqual(get({ KIND: "pg", ID: "007" }), { host: "h", kind: "pg", id: "007", port: 5432, n: 1 });
  assert.deepEqual(get({ KIND: "my", ID: "007" }), { host: "h", kind: "my", id: 7, port: 3306, n: 1 });
  assert.match(messageOf(() => get({ HOST: "", KIND: "my", ID: "1" })), /host: is missing/);
});

test("the example for a union at the root fits each variant", () => {
  const example = settingsIn({}, KINDS).example();
  assert.match(example, /^# Required; one of pg, my\.\nKIND=\n/);
  const { get } = settingsIn({ KIND: "my", ID: "1" }, KINDS, { envFiles: "a" }, { a: example });
  assert.deepEqual(get(), { kind: "my", id: 1, port: 3306, n: 1 });
  assert.match(example, /^N=1$/m);
});
