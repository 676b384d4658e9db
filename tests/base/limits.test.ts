import assert from "node:assert/strict";
import { test } from "node:test";
import { load, refusal, withDotenv } from "../support/memory_host.ts";

const MIB = 1024 * 1024;
const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");
const chain = (length) =>
  Object.fromEntries(
    Array.from(
      { length: length + 1 },
      (_, at) => [at ? `${at}.toml` : "testenv.toml", at < length ? `extends = "${at + 1}.toml"` : "A = 1"],
    ),
  );
const nested = (depth) => `A=${"${X:-".repeat(depth)}1${"}".repeat(depth)}`;

const PAST = {
  "a file": [() => withDotenv("#".repeat(16 * MIB + 1)), "16 MiB"],
  "a value": [() => withDotenv(`A=${"x".repeat(MIB + 1)}`), "1 MiB"],
  "a value, in bytes": [() => withDotenv(`A=${"é".repeat(MIB / 2 + 1)}`), "1 MiB"],
  "all values": [() => withDotenv(`A=${"x".repeat(MIB)}\n${lines(64, (at) => `B${at}=$A`)}`), "64 MiB"],
  "all files": [
    () => ({ "testenv.toml": `env_files = [${'".env",'.repeat(5)}]`, ".env": "#".repeat(15 * MIB) }),
    "64 MiB",
  ],
  "defaults": [() => withDotenv(nested(33)), "32 levels"],
  "50,000 defaults": [() => withDotenv(nested(50_000)), "32 levels"],
  "a template": [() => `env = ["A=${"{X:-".repeat(50_000)}"]`, "32 levels"],
  "TOML": [() => `A = ${"[".repeat(50_000)}`, "32 levels"],
  "JSON": [() => ({ "deno.json": `{ "testenv": ${"[".repeat(50_000)}` }), "32 levels"],
  "extends": [() => chain(33), "32 levels"],
  "variables in an env file": [() => withDotenv(lines(10_001, (at) => `V${at}=1`)), "10,000"],
  "keys in a table": [() => `${lines(100_002, (at) => `V${at} = 1`)}\noops`, "10,000"],
  "variables in a config": [() => lines(10_001, (at) => `V${at} = 1`), "10,000"],
};
for (const [name, [files, limit]] of Object.entries(PAST)) {
  test(`the limit on ${name} is named`, () => assert.ok(refusal(files()).includes(limit)));
}

test("each limit itself is allowed", () => {
  assert.equal(load(withDotenv(nested(32))).env.A, "1");
  assert.equal(load(chain(32)).env.A, "1");
  assert.equal(load(withDotenv(`${lines(10_000, (at) => `V${at}=1`)}\nV0=2`)).env.V0, "2");
  const { env, warnings } = load(withDotenv(`A=${"x".repeat(MIB)}`));
  assert.equal(env.A.length, MIB);
  assert.match(warnings[0], /^\.env:1: "A" is over 128 KiB/);
});

test("a file of noise gives a count, not a flood", () => {
  const { warnings } = load(withDotenv(lines(1000, () => "noise")));
  assert.deepEqual([warnings.length, warnings.at(-1)], [101, "900 more warnings are not shown."]);
});

test("values that are too large together for a child process get a warning, which names the largest", () => {
  const files = (count) => withDotenv(lines(count, (at) => `V${at}=${"x".repeat(at === 3 ? 110_000 : 100_000)}`));
  assert.match(
    load(files(30)).warnings.join("\n"),
    /^\.env:4: The variables take 2\.9 MiB .*"V3".*E2BIG\. Keep[^\n]*$/,
  );
  assert.match(load(files(15), { platform: "darwin" }).warnings[0], /macOS/);
  assert.deepEqual([load(files(15)).warnings, load(files(30), { platform: "win32" }).warnings], [[], []]);
});

test("of very many lines for the same names, few steps are kept, and no secret comes out", () => {
  const repeated = lines(100_000, (at) => `A=${at}\nB=\${A}`);
  const text = `U=1\n${repeated}\nU=pg://ann:hidden@h\nV=x\nV=-\${U}\nW=\${V}\nU=2\nV=3\n${repeated}`;
  const { env, actions, report } = load(withDotenv(text));
  assert.deepEqual(env, { A: "99999", B: "99999", U: "2", V: "3", W: "-pg://ann:hidden@h" });
  assert.ok(actions.length < 2000, `${actions.length} steps`);
  assert.match(report, /W=\*\*\* {2}\(from \.env:200005\)[^]*B=99999 {2}\(from \.env:400007\)\n {2}HIDE/);
  assert.doesNotMatch(report, /hidden/);
  const kept = load(withDotenv(repeated, "env_files_skip_if_set = true"), { env: { A: "a" } });
  assert.deepEqual([kept.env, kept.actions.length < 2000], [{ A: "a", B: "a" }, true]);
});

test("of very many names that are not set, few are recorded, and one that is set is still found", () => {
  const text = `${lines(50_000, (at) => `A=x$n${at}`)}\nB=$SET\${NOPE}`;
  const { env, warnings } = load(withDotenv(text), { env: { SET: "s" }, options: { once: true } });
  assert.deepEqual([env.A, env.B, warnings.length], ["x$n49999", "s", 1]);
  assert.ok(JSON.stringify(env).length < 600_000);
});
