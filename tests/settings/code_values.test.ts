// Values that are given in code: copies of earlier results, and overrides under a transform of the whole object.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type } from "arktype";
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
  assert.deepEqual([load({ n: 4 }).n, get().n, load({ n: 4 }).n, load({ n: 1 }).n, load({ n: 2 }).n], [8, 4, 8, 2, 4]);
});

const HOSTS = z.object({ port: z.number().default(1), t: ms, hosts: z.array(z.object({ h: z.string(), t: ms })) });
const HOSTS_ENV = { T: "2", HOSTS: '[{"h":"a","t":1},{"h":"b","t":3}]' };

test("the items of a changed list are not transformed twice", () => {
  const { get, load } = settingsIn(HOSTS_ENV, HOSTS);
  const first = get();
  const hostsOf = (hosts) => load({ ...first, hosts }).hosts;
  assert.deepEqual(hostsOf([{ h: "c", t: 2 }, ...first.hosts]), [{ h: "c", t: 2000 }, ...first.hosts]);
  assert.deepEqual(hostsOf(first.hosts.slice(1)), [{ h: "b", t: 3000 }]);
  assert.deepEqual(hostsOf(first.hosts.map((host) => ({ ...host, h: "z" }))).map(({ t }) => t), [1000, 3000]);
});

test("a part of a result, and a clone of one, are not transformed twice", () => {
  const { get, load } = settingsIn(HOSTS_ENV, HOSTS);
  const { port: _, ...rest } = get();
  assert.deepEqual([load(rest), load(structuredClone(get()))], [get(), get()]);
});

for (const schema of [HOSTS, HOSTS.omit({ hosts: true })]) {
  test(`a spread of an earlier result with ${Object.keys(schema.shape)} is recognised`, () => {
    const { get, load, override } = settingsIn(HOSTS_ENV, schema);
    const first = get();
    assert.deepEqual(override({ t: 7 }, () => get() && load({ ...first, port: 2 })), { ...first, port: 2 });
    const earlier = load({ t: 5 });
    load({ t: 6 });
    assert.deepEqual(load({ ...earlier, port: 2 }), { ...first, t: 5000, port: 2 });
  });
}

test("a spread of an instance is recognised", () => {
  class Config {
    constructor(all) {
      Object.assign(this, all);
    }
  }
  const { get, load } = settingsIn(HOSTS_ENV, HOSTS.transform((all) => new Config(all)));
  assert.deepEqual({ ...load({ ...get(), port: 2 }) }, { ...get(), port: 2 });
});

test("a generated default with a transform stays as it was", () => {
  const id = z.string().default(() => `${Math.random()}`).transform((text) => `p${text}`);
  const { get, load, override } = settingsIn({}, z.object({ id, port: z.number().default(1) }));
  assert.deepEqual([load(get()), load({ ...get(), port: 2 })], [get(), { ...get(), port: 2 }]);
  assert.equal(override(get(), () => load({ id: "own" })).id, "pown");
});

test("a value that a transform of the whole object would overwrite holds", () => {
  const object = z.object({ port: z.number().default(1), mode: z.string().default("test") });
  const forMode = (all) => ({ ...all, port: all.mode === "test" ? 0 : all.port });
  for (const schema of [object.transform(forMode), object.overwrite(forMode)]) {
    const { get, load, override } = settingsIn({ PORT: "1" }, schema);
    assert.deepEqual([load({ port: 5 }).port, load({ port: 1 }).port, load(get()).port], [5, 1, 0]);
    assert.equal(load({ ...get(), mode: "live" }).port, 1);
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
    const { get, load, host } = settingsIn({ PORT: "1" }, schema);
    assert.deepEqual(load(load({ url: "x" })), { port: 1, url: "x" });
    assert.equal(load({ ...get(), port: 2 }).url, "h:2");
    load({ url: { a: 1 } });
    assert.match(host.stderr, /^[^\n]*"url\.a", so its value in code has no effect\.\n$/);
  }
});

test("a key from after a transform that cannot be used is not ignored in silence", () => {
  const required = z.object({ PORT: z.number() }).transform((all) => ({ port: all.PORT }));
  assert.match(messageOf(() => settingsIn({}, required).load({ port: 3 })), /PORT: is missing/);
  const { load, host } = settingsIn({}, z.object({ A: z.string().optional() }).transform(({ A }) => A ? { a: A } : {}));
  load({ a: "x" });
  assert.match(host.stderr, /"a".*no effect\. Did you mean "A"\?/);
});

test("a key that ArkType passes on is not said to have no effect", () => {
  const { load, host } = settingsIn({}, type({ port: "number = 1" }));
  assert.equal(load({ prot: 2 }).prot, 2);
  assert.match(host.stderr, /no field "prot"\. Did you mean "port"\?/);
});
