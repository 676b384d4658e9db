import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { stringify } from "smol-toml";
import { loadInto } from "../../src/api/load_env.ts";
import { check, variables } from "../support/arbitraries.ts";
import { load, memoryHost, messageOf, refusal, withDotenv } from "../support/memory_host.ts";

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

/** Whether the pattern among these lines meets an X_1 to remove. */
const isSetAtPattern = (lines) =>
  lines.some((line, at) =>
    line === "U:X_*" && lines.slice(0, at).findLast((each) => /^(.:)?X_1(=|$)/.test(each)) !== "U:X_1"
  );

/** What `run` gives, or the message with which it stops. */
function resultOrStop(run) {
  try {
    return run();
  } catch (error) {
    if (error.name !== "TestEnvError") throw error;
    return { stop: error.message };
  }
}

test("after another config, only a value that may be secret or was dropped is lost, and a read of it stops the run", () => {
  check(
    fc.property(config, config, inherited, (first, second, env) => {
      const before = once(stringify(first), env).env;
      const after = resultOrStop(() => once({ "b.toml": stringify(second) }, before, { config: "b.toml" }));
      const { actions } = load(stringify(first), { env });
      const isDropped = (each) =>
        (first.inherit && !first.inherit.includes(each)) || (each === "X_1" && isSetAtPattern(first.env));
      const isTouched = (each) => actions.some(({ name, type }) => name === each && type !== "skip");
      const withheld = Object.keys(env).filter((each) => isTouched(each) && (each === "MY_TOKEN" || isDropped(each)));
      if (after.stop) {
        const named = /^Cannot use (.*): another config/.exec(after.stop)[1].split(", ");
        assert.ok(named.every((each) => withheld.includes(each)), after.stop);
        return;
      }

      const wanted = load(stringify(second), { env }).env;
      for (const each of NAMES) {
        if (after.env[each] === wanted[each]) continue;
        assert.deepEqual([withheld.includes(each), after.env[each], wanted[each]], [true, undefined, env[each]]);
        assert.ok(after.report.includes(`UNSET ${each}`), after.report);
      }
    }),
    1000,
  );
});

test("after a global setup has set a variable, each value follows it, or the run stops", () => {
  const withPort = config.map((table) => ({ ...table, inherit: table.inherit && [...table.inherit, "PORT"] }));
  check(
    fc.property(withPort, name, inherited, (table, target, env) => {
      const lines = [`${target}={${target}:-d}/{PORT:-none}`, ...table.env];
      const text = stringify({ ...table, env: lines });
      const first = once(text, env).env;
      const second = resultOrStop(() => once(text, { ...first, PORT: "7" }));
      if (second.stop) {
        assert.match(second.stop, /Cannot build \w+ again now that PORT changed/);
        assert.ok(env.MY_TOKEN || table.inherit || table.env.includes("U:X_*"), "nothing was withheld");
        return;
      }
      const wanted = load(text, { env: { ...env, PORT: "7" } }).env;
      assert.deepEqual(NAMES.filter((each) => second.env[each] !== wanted[each]), []);
    }),
    1500,
  );
});

const URL_WITH_PORT = 'PORT = 5432\nURL = { value = "pg://u:{DB_PASSWORD}@h:{PORT}", transform = true }\n';

for (
  const [how, files, password] of [
    ["that the shell still has", URL_WITH_PORT, "shell"],
    ["that the config replaced first", `DB_PASSWORD = "config"\n${URL_WITH_PORT}`, "config"],
    ["that was piped in", withDotenv({ stream: "DB_PASSWORD=piped" }, URL_WITH_PORT), "piped"],
  ]
) {
  test(`a URL follows a port that was set on the way, with a password ${how}`, () => {
    const { env, warnings } = once(files, { ...once(files, { DB_PASSWORD: "shell" }).env, PORT: "7" });
    assert.deepEqual([env.URL, env.PORT, warnings], [`pg://u:${password}@h:7`, "7", []]);
  });
}

test("a URL that needs a withheld password stops the run when its port changes", () => {
  const config = `${URL_WITH_PORT}DB_PASSWORD = { unset = true }`;
  const first = once(config, { DB_PASSWORD: "hidden" }).env;
  const message = messageOf(() => once(config, { ...first, PORT: "7" }));
  assert.match(message, /^testenv.toml:2: Cannot build URL again now that PORT changed/);
  assert.doesNotMatch(message + first.TESTENV_STATE, /hidden/);
  assert.equal(once(config, first).env.URL, "pg://u:hidden@h:5432");
});

test("a value that cannot be rebuilt stops the run after an edit to its env file", () => {
  const files = (ending) => withDotenv(`API_TOKEN=\${API_TOKEN}-${ending}`);
  const first = once(files("a"), { API_TOKEN: "live" }).env;
  assert.match(messageOf(() => once(files("longer"), first)), /^\.env:1: Cannot build API_TOKEN again now that \.env/);
});

test("a value that cannot be rebuilt goes once the config lists another env file", () => {
  const files = (listed) => ({
    "testenv.toml": `env_files = "${listed}"\nPASSWORD = { unset = true }`,
    "a.env": "URL=db://u:${PASSWORD}@a",
    "other.env": "URL=db://plain",
  });
  const first = once(files("a.env"), { PASSWORD: "hunter22" }).env;
  assert.equal(once(files("other.env"), first).env.URL, "db://plain");
});

test("any values are applied as they are, and restore() gives back the start", () => {
  check(fc.property(variables, variables, fc.boolean(), (env, values, recordsState) => {
    const loaded = load(stringify({ inherit: ["V_a*"], ...values }), { env, options: { once: recordsState } });
    for (const [each, value] of Object.entries(values)) assert.equal(loaded.env[each], value);
    loaded.restore();
    assert.deepEqual(loaded.host.env.snapshot(), env);
  }));
});

test("the applied state holds no secret and no dropped value", () => {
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

test("a large state is split, so that child processes still start", () => {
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

test("a change made after the first run outlives an edit to the config, and not another config", () => {
  const changed = { ...once("A = 1", {}).env, A: "mine" };
  assert.equal(once("A = 22", changed).env.A, "mine");
  assert.equal(once({ "b.toml": "A = 22" }, changed, { config: "b.toml" }).env.A, "22");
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
  assert.doesNotMatch(once(files, { X_1: "qa" }).env.TESTENV_STATE, /qa/);
});

test("a state that cannot be read is an error, and changes nothing", () => {
  const sound = once("A = 1", {}).env;
  const damaged = [
    "x",
    "1 null",
    '1 {"version":2}',
    sound.TESTENV_STATE.slice(0, -1),
    sound.TESTENV_STATE.replace("rules", "rulez"),
  ];
  const cases = [...damaged.map((text) => ({ TESTENV_STATE: text })), { TESTENV_RUN: "null" }, { TESTENV_RUN: "{" }];
  for (const env of cases) {
    const host = memoryHost({ "testenv.toml": "A = 1" }, { env });
    assert.match(
      messageOf(() => loadInto(host, { once: true })),
      /^Cannot read TESTENV_(STATE|RUN), .*unset the variable/,
    );
    assert.deepEqual(host.env.snapshot(), env);
  }
  assert.equal(once("A = 1", { TESTENV_STATE: "" }).env.A, "1");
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

test("a pipe is read again only if the call names it again", () => {
  const piping = (text) => ({ "testenv.toml": "", "values.env": { stream: text } });
  const first = once(piping("A=first"), {}, { envfile: "values.env" }).env;
  assert.equal(once(piping("A=second"), first).env.A, "first");
  assert.equal(once(piping("A=second"), first, { envfile: "values.env" }).env.A, "second");
});
