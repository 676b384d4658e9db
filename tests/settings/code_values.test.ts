// Values that are given in code: earlier results, and overrides under a transform of the whole object.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type } from "arktype";
import fc from "fast-check";
import * as v from "valibot";
import { z } from "zod";
import { messageOf } from "../support/memory_host.ts";
import { settingsIn } from "../support/settings.ts";

const ms = z.number().transform((seconds) => seconds * 1000);

test("a preprocess on the whole object takes the value that a field already has", () => {
  const schema = z.preprocess((all) => all, z.object({ port: z.number(), t: ms }));
  const { get, load, override } = settingsIn({ PORT: "5", T: "2" }, schema);
  for (const result of [load(get()), load({ port: 5 }), load({ t: 2 }), override({ port: 5 }, get)]) {
    assert.deepEqual(result, { port: 5, t: 2000 });
  }
});

test("a single value is an input, whatever was asked before", () => {
  const { get, load } = settingsIn({ N: "2" }, z.object({ n: z.number().transform((n) => n * 2) }));
  assert.deepEqual([load({ n: 3 }).n, get().n, load({ n: 6 }).n, load({ n: 1 }).n, load({ n: 2 }).n], [6, 4, 12, 2, 4]);
});

const HOSTS = z.object({ port: z.number().default(1), t: ms, hosts: z.array(z.object({ h: z.string(), t: ms })) });
const HOSTS_ENV = { T: "2", HOSTS: '[{"h":"a","t":1},{"h":"b","t":3}]' };

const IN_DOUBT = /: may be the schema's input or its output.*\(from code\)\. Give only the fields/;

test("a value or an item that could be input or output is refused", () => {
  const { get, load, override } = settingsIn(HOSTS_ENV, HOSTS);
  const { t, hosts } = get();
  const copies = [{ t }, { ...get() }, { hosts: hosts.slice(1) }, {
    hosts: [{ h: "c", t: 2 }, { ...hosts[0], h: "z" }],
  }];
  for (const values of copies) {
    assert.match(messageOf(() => load(values)), IN_DOUBT);
    assert.match(messageOf(() => override(values)), IN_DOUBT);
  }
  assert.match(override({ t: 7 }, () => messageOf(() => load({ t: 7000 }))), IN_DOUBT);
  assert.deepEqual(load({ t: 7000, hosts: [{ h: "a", t: 2 }] }), {
    port: 1,
    t: 7_000_000,
    hosts: [{ h: "a", t: 2000 }],
  });
  assert.match(messageOf(() => settingsIn({ T: "2" }, HOSTS).load({ t, hosts: [] })), IN_DOUBT);
});

test("an override stays as it was when the sources come to have its value", () => {
  const { get, override, host } = settingsIn(HOSTS_ENV, HOSTS);
  override({ t: 5000 });
  host.env.set("T", "5");
  assert.equal(get().t, 5_000_000);
});

test("the last call gives what it gives on a fresh object", () => {
  const FIELDS = [z.number(), ms, z.number().transform((n) => n + 1), z.number().transform(String), z.array(ms)];
  const KEYS = ["a", "b", "c"];
  const number = fc.constantFrom(0, 1, 2, 3, 1000, 2000);
  const values = fc.dictionary(fc.constantFrom(...KEYS), fc.oneof(number, number, fc.array(number, { maxLength: 2 })));
  const call = fc.record({ values, how: fc.constantFrom("load", "override", "block"), from: fc.nat(3) });
  const fields = fc.array(fc.constantFrom(...FIELDS), { minLength: 3, maxLength: 3 });
  const counts = { results: 0, doubts: 0 };

  function outcomeOf({ get, load, override }, how, given) {
    try {
      if (how !== "block") return how === "load" ? load(given) : override(given, get);
      const { restore } = override(given);
      const result = get();
      restore();
      return result;
    } catch (error) {
      if (error.name !== "TestEnvError") throw error;
      return error.message;
    }
  }

  const property = fc.property(
    fields,
    fc.boolean(),
    fc.array(call, { minLength: 1, maxLength: 6 }),
    (kinds, isMoved, calls) => {
      const object = z.object(Object.fromEntries(KEYS.map((key, at) => [key, kinds[at]])));
      const schema = isMoved ? object.transform((all) => ({ ...all, both: `${all.a} ${all.b}` })) : object;
      const fresh = () => settingsIn({ A: "1", B: "2", C: "0" }, schema);
      const used = fresh();
      let earlier = {};
      for (const { values, how, from } of calls) {
        const given = [values, values, { ...earlier, ...values }, earlier][from];
        const outcome = outcomeOf(used, how, given);
        assert.deepEqual(outcome, outcomeOf(fresh(), how, given));
        if (typeof outcome === "object") earlier = outcome;
        counts.results += Number(typeof outcome === "object");
        counts.doubts += Number(IN_DOUBT.test(outcome));
      }
    },
  );
  fc.assert(property, { seed: 36, numRuns: 300 });
  assert.ok(counts.results > 200 && counts.doubts > 30, JSON.stringify(counts));
});

test("a set cannot be changed, and can be given back", () => {
  const { get, load } = settingsIn({ HOSTS: "a" }, z.object({ hosts: z.set(z.string()), n: z.number().default(1) }));
  for (const method of ["add", "delete", "clear"]) assert.throws(() => get().hosts[method]("a"), TypeError);
  assert.deepEqual(load({ ...get(), n: 2 }), { hosts: new Set(["a"]), n: 2 });
});

test("a generated default with a transform stays as it was", () => {
  const id = z.string().default(() => `${Math.random()}`).transform((text) => `p${text}`);
  const { get, load, override } = settingsIn({}, z.object({ id, port: z.number().default(1) }));
  assert.deepEqual([load(get()), override(get(), () => load({ port: 2 }))], [get(), { ...get(), port: 2 }]);
  assert.equal(override(get(), () => load({ id: "own" })).id, "pown");
});

test("a value that a transform of the whole object would overwrite holds", () => {
  const object = z.object({ port: z.number().default(1), mode: z.string().default("test") });
  const forMode = (all) => ({ ...all, port: all.mode === "test" ? 0 : all.port });
  for (const schema of [object.transform(forMode), object.overwrite(forMode)]) {
    const { get, load, override } = settingsIn({ PORT: "1" }, schema);
    assert.deepEqual([load({ port: 5 }).port, load({ port: 1 }).port, load(get()).port], [5, 1, 0]);
    assert.equal(load({ mode: "live" }).port, 1);
    assert.equal(override({ port: 5 }, () => load(get())).port, 5);
  }
});

test("a value that the transform does use is its input", () => {
  const schema = z.object({ t: z.number(), on: z.string() })
    .transform(({ t, on }) => ({ t: t * 1000, on: on === "yes" }));
  assert.deepEqual(settingsIn({ T: "5", ON: "no" }, schema).load({ t: 5, on: "never" }), { t: 5000, on: false });
});

test("the later of two overrides wins, under either name", () => {
  for (const object of [z.object, z.strictObject]) {
    const schema = object({ PORT: z.number() }).transform((all) => ({ port: all.PORT }));
    const { get, load, override } = settingsIn({ PORT: "1" }, schema);
    assert.equal(override({ port: 4 }, () => load({ PORT: 5 })).port, 5);
    assert.equal(override({ PORT: 5 }, () => load({ port: 4 })).port, 4);
    assert.equal(override({ port: 4 }, () => load(get())).port, 4);
  }
});

test("a computed key holds when a schema follows the transform", () => {
  const withUrl = (all) => ({ ...all, url: `h:${all.port}` });
  for (
    const schema of [
      z.object({ port: z.number() }).transform(withUrl).pipe(z.object({ port: z.number(), url: z.string() })),
      v.pipe(v.object({ port: v.number() }), v.transform(withUrl), v.object({ port: v.number(), url: v.string() })),
    ]
  ) {
    const { get, load } = settingsIn({ PORT: "1" }, schema);
    assert.deepEqual(load(load({ url: "x" })), { port: 1, url: "x" });
    assert.equal(load({ port: 2 }).url, "h:2");
    assert.match(messageOf(() => load({ ...get(), port: 2 })), IN_DOUBT);
    assert.match(messageOf(() => load({ url: { a: 1 } })), /url\.a: is no field/);
  }
});

test("a key from after a transform that cannot be used is not ignored in silence", () => {
  const required = z.object({ PORT: z.number() }).transform((all) => ({ port: all.PORT }));
  assert.match(messageOf(() => settingsIn({}, required).load({ port: 3 })), /PORT: is missing/);
  const { load } = settingsIn({}, z.object({ A: z.string().optional() }).transform(({ A }) => A ? { a: A } : {}));
  assert.match(messageOf(() => load({ a: "x" })), /a: is no field.* Did you mean "A"\?/);
});

test("a key that ArkType passes on is refused only if it looks like a slip", () => {
  const { load } = settingsIn({}, type({ port: "number = 1" }));
  assert.equal(load({ other: 2 }).other, 2);
  assert.match(messageOf(() => load({ prot: 2 })), /prot: is no field.* Did you mean "port"\?/);
});
