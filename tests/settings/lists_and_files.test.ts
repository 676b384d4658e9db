import assert from "node:assert/strict";
import { test } from "node:test";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import { z as z3 } from "zod3";
import { messageOf } from "../support/memory_host.ts";
import { settingsIn } from "../support/settings.ts";

test("a set is read like a list", () => {
  for (
    const schema of [
      z.object({ ids: z.set(z.number()) }),
      z3.object({ ids: z3.set(z3.number()) }),
      v.object({ ids: v.set(v.number()) }),
    ]
  ) {
    for (const env of [{ IDS: "1, 2,1" }, { IDS: "[1,2]" }, { IDS__0: "1", IDS__1: "2" }]) {
      const { get, load } = settingsIn(env, schema);
      assert.deepEqual(get(), { ids: new Set([1, 2]) });
      assert.deepEqual([load(get()), load({ ids: new Set([3]) })], [get(), { ids: new Set([3]) }]);
    }
    assert.match(messageOf(settingsIn({ IDS: "1,hidden" }, schema).get), /^(?![^]*hidden)[^]*from IDS in/);
  }
  assert.deepEqual(settingsIn({ IDS: "a,b" }, type({ ids: "Set" })).get(), { ids: new Set(["a", "b"]) });
  assert.match(settingsIn({}, z.object({ ids: z.set(z.number()).default(new Set([1])) })).example(), /^IDS=.?\[1\]/m);
});

const HOSTS = z.object({ hosts: z.array(z.object({ name: z.string().default("h"), port: z.number() })) });

test("a variable or a flag reaches into a list", () => {
  const options = { envFiles: "a", args: ["--hosts.0.name=flag"] };
  const files = { a: 'HOSTS=[{"port":1},{"name":"b","port":2}]' };
  const { get, explain, host } = settingsIn({ HOSTS__2__PORT: "3", hosts__1__port: "4" }, HOSTS, options, files);
  assert.deepEqual(get().hosts, [{ name: "flag", port: 1 }, { name: "b", port: 4 }, { name: "h", port: 3 }]);
  assert.match(explain().hosts, /HOSTS in a:1.*HOSTS__2__PORT in the environment/);
  host.env.set("HOSTS__3__PORT", "5");
  assert.equal(get().hosts.length, 4);
});

test("an index changes one item of a default, and a higher list replaces it", () => {
  const { get, load } = settingsIn({ N__1: "5" }, z.object({ n: z.array(z.number()).default([1, 2, 3]) }));
  assert.deepEqual([get().n, load({ n: [9] }).n], [[1, 5, 3], [9]]);
});

test("a bad item names its own variable", () => {
  const message = messageOf(settingsIn({ HOSTS__0__NAME: "a", HOSTS__1__PORT: "x" }, HOSTS).get);
  assert.match(message, /Set HOSTS__0__PORT\.\n.*\(from HOSTS__1__PORT in the environment\)\. Set HOSTS__1__PORT\./);
});

test("an index beyond the end of a list is a problem", () => {
  for (const index of ["2", "4294967294", "9".repeat(40)]) {
    const { get } = settingsIn({ HOSTS__0__PORT: "1", [`HOSTS__${index}__PORT`]: "2" }, HOSTS);
    assert.match(messageOf(get), new RegExp(`next index is 1 \\(from HOSTS__${index}__PORT in`));
  }
});

const DB = z.object({ dbPassword: z.string(), key: z.string().optional(), keyFile: z.string().optional() });
const withSuffix = (env, options) =>
  settingsIn(env, DB, { fileSuffix: "_FILE", ...options }, { pw: "hidden\n", a: "DB_PASSWORD_FILE=missing" });

test("a variable with the suffix names a file that holds the value", () => {
  const { get, explain } = withSuffix({ DB_PASSWORD_FILE: "pw", DB_PASSWORD: "", KEY_FILE: "own" });
  assert.deepEqual(get(), { dbPassword: "hidden", keyFile: "own" });
  assert.equal(explain().dbPassword, "DB_PASSWORD_FILE in the environment");
  assert.match(messageOf(settingsIn({ DB_PASSWORD_FILE: "pw" }, DB, {}, { pw: "a" }).get), /is missing/);
});

test("setting both, or naming no file, is a problem that shows no value", () => {
  const both = messageOf(withSuffix({ DB_PASSWORD_FILE: "pw", DB_PASSWORD: "hidden" }).get);
  assert.match(both, /^(?![^]*hidden)[^]*also set by DB_PASSWORD in .*from DB_PASSWORD_FILE in/);
  assert.match(messageOf(withSuffix({ DB_PASSWORD_FILE: "hidden" }).get), /^(?![^]*hidden)[^]*does not exist/);
  assert.equal(withSuffix({ DB_PASSWORD: "higher" }, { envFiles: "a" }).get().dbPassword, "higher");
});

test("each config file of a list can have its own section", () => {
  const schema = z.object({ format: z.string() });
  const configFile = ["tool.toml", { path: "pyproject.toml", section: "tool.app" }];
  const pyproject = { "pyproject.toml": '[tool.app]\nformat = "pdf"', "b/pyproject.toml": 'tool.app.format = "b"' };
  assert.equal(settingsIn({}, schema, { configFile }, { ...pyproject, "tool.toml": 'format = "a"' }).get().format, "a");
  const { get, load } = settingsIn({}, schema, { configFile }, pyproject);
  assert.deepEqual([get().format, load({}, { args: ["--config", "b/pyproject.toml"] }).format], ["pdf", "b"]);
  assert.match(messageOf(() => load({}, { configFile: [{ file: "a" }] })), /\{ path, section \}/);
});

test("the suffix works for a key of a record and an item of a list", () => {
  const schema = z.object({ r: z.record(z.string(), z.string()), l: z.array(z.string()) });
  const { get } = settingsIn({ R__A_FILE: "pw", L__0_FILE: "pw" }, schema, { fileSuffix: "_FILE" }, { pw: "x" });
  assert.deepEqual(get(), { r: { a: "x" }, l: ["x"] });
});

test("a file that is empty gets a warning, and a folder is not said to be missing", () => {
  const files = { empty: "", "folder/a": "" };
  const { get, host } = settingsIn({ DB_PASSWORD_FILE: "empty" }, DB, { fileSuffix: "_FILE" }, files);
  assert.match(messageOf(get), /is missing/);
  assert.match(host.stderr, /DB_PASSWORD_FILE in the environment names an empty file/);
  host.env.set("DB_PASSWORD_FILE", "folder");
  assert.match(messageOf(get), /or is a folder/);
});

test("--config tries each section that is listed for the file", () => {
  const configFile = [{ path: "p.toml", section: "new" }, { path: "p.toml", section: "old" }];
  const options = { configFile, args: ["--config", "p.toml"] };
  assert.equal(settingsIn({}, z.object({ n: z.number() }), options, { "p.toml": "old.n = 1" }).get().n, 1);
});

test("a mistake in a file option is named", () => {
  const { load } = settingsIn({}, z.object({}), {}, { "p.toml": "" });
  const mistyped = { configFile: { path: "p.toml", sectoin: "a" } };
  assert.match(messageOf(() => load({}, mistyped)), /"sectoin".*Did you mean "section"\?/);
  assert.match(messageOf(() => load({}, { configFile: { path: "p.toml", section: ["a"] } })), /must be text/);
  for (const option of ["envFiles", "secretsDir"]) {
    assert.match(messageOf(() => load({}, { [option]: new URL("file:///a") })), new RegExp(`"${option}" must be`));
  }
});

test("a variable that picks an env file has an effect, also for a strict schema", () => {
  const schema = z.strictObject({ n: z.number() });
  const options = { prefix: "APP_", envFiles: ["a", "a.{APP_ENV}"] };
  const { get, host } = settingsIn({}, schema, options, { a: "APP_ENV=b", "a.b": "APP_N=1" });
  assert.deepEqual([get().n, host.stderr], [1, ""]);
});
