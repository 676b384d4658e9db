import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { inspect } from "node:util";
import fc from "fast-check";
import { isolateEnv, stubEnv, withEnv } from "../../mod.ts";
import { nameKey } from "../../src/host/host.ts";
import { viewOf } from "../../src/scopes/view.ts";

const NAMES = ["ISO_A", "ISO_B", "ISO_C"];
const look = () => Object.fromEntries(Object.entries(process.env).filter(([name]) => NAMES.includes(name)));
const defined = (values) => Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));

test("inside, the environment acts like the real one", () => {
  withEnv({ ISO_A: "outside", ISO_B: "outside" }, () => {
    isolateEnv({ ISO_A: undefined }, () => {
      process.env.ISO_C = 1;
      assert.deepEqual([look(), "ISO_A" in process.env, Object.hasOwn(process.env, "ISO_C")], [
        { ISO_B: "outside", ISO_C: "1" },
        false,
        true,
      ]);
      delete process.env.ISO_B;
      assert.deepEqual(Object.keys(process.env).filter((name) => NAMES.includes(name)), ["ISO_C"]);
      assert.equal(JSON.parse(JSON.stringify(process.env)).ISO_C, "1");
      if (!globalThis.Deno) {
        assert.deepEqual([structuredClone(process.env).ISO_C, structuredClone([process.env])[0].ISO_C], ["1", "1"]);
        assert.match(inspect(process.env), /ISO_C/);
      }
    });
    assert.deepEqual(look(), { ISO_A: "outside", ISO_B: "outside" });
  });
});

test("TZ is refused, also by a scope inside", () => {
  assert.throws(() => isolateEnv({ TZ: "UTC" }, assert.fail), /one time zone/);
  assert.throws(() => isolateEnv({}, () => withEnv({ TZ: "UTC" }, assert.fail)), /one time zone/);
});

test("a stub that was made inside can be restored from outside, and the other way round", () => {
  isolateEnv({ ISO_A: "inside" }, () => stubEnv({ ISO_A: "stub" })).restore();
  const outer = stubEnv({ ISO_B: "stub" });
  isolateEnv({}, outer.restore);
  assert.deepEqual(look(), {});
});

test("on Windows, names match in any case and keep their spelling", () => {
  const view = viewOf({ PATH: "a", TEMP: "t" }, nameKey("win32"));
  isolateEnv({}, () => {
    view.Path = "b";
    delete view.temp;
    view.New = "1";
    assert.deepEqual([view.path, view.NEW, { ...view }], ["b", "1", { PATH: "b", New: "1" }]);
  });
});

test("any interleaving of 50 nested and concurrent calls shows each only its own values", async () => {
  const values = fc.dictionary(fc.constantFrom(...NAMES), fc.constantFrom("x", "y", "", undefined));
  const call = fc.record({ parent: fc.nat(), values, writes: values, scoped: values });
  await fc.assert(
    fc.asyncProperty(fc.scheduler(), fc.array(call, { minLength: 50, maxLength: 50 }), async (scheduler, calls) => {
      const pause = () => scheduler.schedule(Promise.resolve());
      const childrenOf = (id) => calls.map((_, at) => at).filter((at) => calls[at].parent % (at + 1) - 1 === id);
      const run = (id, around) =>
        isolateEnv(calls[id].values, async () => {
          let wanted = { ...around, ...calls[id].values };
          await pause();
          assert.deepEqual(look(), defined(wanted));
          for (const [name, value] of Object.entries(calls[id].writes)) {
            if (value === undefined) delete process.env[name];
            else process.env[name] = value + id;
            wanted = { ...wanted, [name]: value === undefined ? value : value + id };
          }
          await withEnv(calls[id].scoped, async () => {
            await pause();
            assert.deepEqual(look(), defined({ ...wanted, ...calls[id].scoped }));
          });
          await Promise.all(childrenOf(id).map((child) => run(child, wanted)));
          assert.deepEqual(look(), defined(wanted));
        });
      using _ = stubEnv({ ISO_A: "start" });
      await scheduler.waitFor(Promise.all(childrenOf(-1).map((id) => run(id, { ISO_A: "start" }))));
      assert.deepEqual(look(), { ISO_A: "start" });
    }),
    { seed: 13, numRuns: 20 },
  );
});
