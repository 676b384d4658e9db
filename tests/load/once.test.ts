import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { stringify } from "smol-toml";
import { check, variables } from "../support/arbitraries.ts";
import { load, refusal, withDotenv } from "../support/memory_host.ts";

const once = (files, env, options) => load(files, { env, options: { once: true, ...options } });
const withoutBookkeeping = (env) =>
  Object.fromEntries(Object.entries(env).filter(([name]) => !name.startsWith("TESTENV_")));

const NAMES = ["A", "B", "MY_TOKEN", "X_1"];
const name = fc.constantFrom(...NAMES);
const reference = fc.constantFrom(...NAMES, "TESTENV_WORKER_ID");
const dotenv = fc.array(fc.tuple(name, reference, fc.constantFrom(":-d", ":+p", "-")), { maxLength: 3 })
  .map((rows) => rows.map(([target, source, operator]) => `${target}=<\${${source}${operator}}>`).join("\n"));
const line = fc.oneof(
  fc.tuple(fc.constantFrom("", "D:"), name, reference).map(([flag, target, source]) =>
    `${flag}${target}=[{${source}:-d}]`
  ),
  fc.constantFrom(...NAMES, "X_*").map((target) => `U:${target}`),
);
const config = fc.record({
  env: fc.array(line, { maxLength: 4 }),
  env_files_skip_if_set: fc.boolean(),
  inherit: fc.subarray(NAMES),
}, { requiredKeys: ["env"] });
const inherited = fc.subarray(NAMES).map((names) => Object.fromEntries(names.map((each) => [each, `old-${each}`])));

test("a repeat in any worker gives what one run in that worker gives", () => {
  check(
    fc.property(dotenv, config, inherited, fc.boolean(), (text, table, env, piped) => {
      const files = withDotenv(piped ? { stream: text } : text, stringify(table));
      let repeated = once(files, env).env;
      for (const JEST_WORKER_ID of ["12", "3"]) {
        const loaded = once(files, { ...repeated, JEST_WORKER_ID });
        repeated = loaded.env;
        assert.deepEqual(withoutBookkeeping(repeated), load(files, { env: { ...env, JEST_WORKER_ID } }).env);
        assert.equal(loaded.host.reads.includes("/repo/.env"), !piped);
        assert.doesNotMatch(repeated.TESTENV_STATE, /old-MY_TOKEN/);
      }
    }),
    1500,
  );
});

test("after another config, the result is that of a first run, or a warning names what was lost", () => {
  check(
    fc.property(config, config, inherited, (first, second, env) => {
      const { env: after, warnings } = once({ "b.toml": stringify(second) }, once(stringify(first), env).env, {
        config: "b.toml",
      });
      const lost = /^Left (.*) unset/.exec(warnings[0] ?? "")?.[1].split(", ") ?? [];
      const available = Object.fromEntries(Object.entries(env).filter(([each]) => !lost.includes(each)));
      assert.deepEqual(withoutBookkeeping(after), load(stringify(second), { env: available }).env);
    }),
    1000,
  );
});

test("any values are applied as they are, and restore() gives back the start", () => {
  check(fc.property(variables, variables, fc.boolean(), (env, values, leavesNote) => {
    const loaded = load(stringify({ inherit: ["V_a*"], ...values }), { env, options: { once: leavesNote } });
    for (const [each, value] of Object.entries(values)) assert.equal(loaded.env[each], value);
    loaded.restore();
    assert.deepEqual(loaded.host.env.snapshot(), env);
  }));
});

test("the note holds no secret and no dropped value", () => {
  const env = {
    PIN: "hidden-1",
    URL: "pg://u:hidden-2@h",
    X_1: "hidden-3",
    STRAY: "hidden-4",
    COPY: "a hidden-1",
    PLAIN: "shown",
  };
  const { TESTENV_STATE } = once(
    'inherit = ["PIN", "URL", "X_*", "COPY", "PLAIN"]\nPIN = { value = 1, secret = true }\nenv = ["URL=", "U:X_*", "STRAY=", "COPY=", "PLAIN="]',
    env,
  ).env;
  assert.match(TESTENV_STATE, /shown/);
  assert.doesNotMatch(TESTENV_STATE, /hidden/);
});

test("a large note is split, so that child processes still start", () => {
  const files = withDotenv(
    Array.from({ length: 9000 }, (_, at) => `VARIABLE_é${at}=1`).join("\n"),
    'env = ["L={L}:x"]',
  );
  const { env } = once(files, once(files, { L: "a" }).env);
  assert.equal(env.L, "a:x");
  assert.ok(Object.values(env).every((value) => value.length < 32_767));
  assert.deepEqual(
    Object.keys(once({ "b.toml": "" }, env, { config: "b.toml" }).env).filter((each) => each.includes("STATE")),
    ["TESTENV_STATE"],
  );
});

test("a change made after the first run stands, and an edit to a file is seen", () => {
  const first = once(withDotenv("A=1\nB=1\nC=1"), {}).env;
  assert.deepEqual(withoutBookkeeping(once(withDotenv("A=2\nB=2"), { ...first, A: "mine" }).env), {
    A: "mine",
    B: "2",
  });
});

test("each worker can have its own env file", () => {
  const files = { "testenv.toml": 'env_files = "{TESTENV_WORKER_ID}.env"', "1.env": "ONE=1", "2.env": "TWO=2" };
  assert.deepEqual(withoutBookkeeping(once(files, { ...once(files, {}).env, MOCHA_WORKER_ID: "1" }).env), {
    MOCHA_WORKER_ID: "1",
    TWO: "2",
  });
});

test("a file whose name came from a dropped value is kept by a repeat", () => {
  const files = { "testenv.toml": 'env_files = "{X_1}.env"\n"X_*" = { unset = true }', "qa.env": "A=qa" };
  assert.deepEqual(withoutBookkeeping(once(files, once(files, { X_1: "qa" }).env).env), { A: "qa" });
});

test("a note that is not ours is ignored", () => {
  for (const TESTENV_STATE of ["", "x", "1 null", '1 {"version":1}', "9 {"]) {
    assert.equal(once("A = 1", { TESTENV_STATE }).env.A, "1");
  }
});

test("strict makes warnings an error", () => {
  assert.match(refusal(withDotenv("oops"), { env: { TESTENV_STRICT: "1" } }), /--strict\.\n {2}\.env:1: /);
});

test("the report shows a change made after the first run as the last step", () => {
  assert.match(
    once("A = 1", { ...once("A = 1", {}).env, A: "5" }).report,
    /A=1 .*\n {2}SET {3}A=5 {2}\(from <a later change>\)$/,
  );
});

test("a config that sets the worker's id is told that it has no effect", () => {
  const { env, warnings } = load("TESTENV_WORKER_ID = 7", { options: { once: true } });
  assert.equal(env.TESTENV_WORKER_ID, "1");
  assert.match(warnings.join(), /^testenv.toml:1: TESTENV_WORKER_ID is always the worker's number/);
});
