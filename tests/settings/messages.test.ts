// What a problem says, and what it must not show.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as v from "valibot";
import { z } from "zod";
import { z as z3 } from "zod3";
import { messageOf, setUp } from "../support/memory_host.ts";
import { settingsIn } from "../support/settings.ts";

const TEXT = z.string();
const quoting = (schema, path?) =>
  schema.superRefine((all, context) => context.addIssue({ code: "custom", path, message: JSON.stringify(all) }));

const HOST = z.object({ h: TEXT, password: TEXT });
const IN_LIST = { HOSTS__0__H: "a", HOSTS__0__PASSWORD: "otter" };
const SECRETS = {
  "in a list": [{ hosts: z.array(HOST) }, IN_LIST],
  "in a list whose items have the rule": [{ hosts: z.array(quoting(HOST, ["h"])) }, IN_LIST],
  "in a record": [{ r: z.record(TEXT, TEXT) }, { R__PASSWORD: "otter" }],
  "that is a number": [{ password: z.number() }, { PASSWORD: "88213" }],
  "that is a default": [{ password: TEXT.default("otter") }, {}],
  "in the default of a group": [{ db: HOST.default({ h: "a", password: "otter" }) }, {}],
  "from the secrets folder": [{ note: TEXT.toUpperCase() }, {}],
};
for (const [where, [fields, env]] of Object.entries(SECRETS)) {
  test(`a rule across fields shows no secret ${where}`, () => {
    for (const path of [[], ["open"]]) {
      const schema = quoting(z.object({ ...fields, open: z.boolean().default(true) }), path);
      const message = messageOf(settingsIn(env, schema, { secretsDir: "s" }, { "s/note": "otter" }).get);
      assert.match(message, /"(password|note)":"?\*\*\*/);
      assert.doesNotMatch(message, /otter|88213/i);
    }
  });
}

test("a message hides a secret that code gives to a loose object", () => {
  const { load } = settingsIn({}, quoting(z.looseObject({})));
  assert.match(messageOf(() => load({ API_TOKEN: "otter", open: "shown" })), /"API_TOKEN":"\*\*\*","open":"shown"/);
});

test("a message hides what the config marks as secret, in capitals or inside JSON", () => {
  const config = `PIN = { value = "zebra", secret = true }
BLOB = { value = '{"inner":"quokka"}', secret = true }
DB__URL = { secret = true }`;
  const files = { "testenv.toml": config };
  const fields = {
    pin: TEXT.toUpperCase(),
    blob: z.object({ inner: TEXT, n: z.number().default(1) }),
    db: z.object({ url: TEXT, h: TEXT }),
  };
  const { get } = settingsIn(
    setUp(files, { DB: '{"url":"otter","h":"shown"}' }).env,
    quoting(z.object(fields)),
    {},
    files,
  );
  const message = messageOf(get);
  assert.ok(message.includes('{"pin":"***","blob":{"inner":"***","n":1},"db":{"url":"***","h":"shown"}}'), message);
});

test("a union of objects names the variable that is wrong", () => {
  for (const library of [z, z3, v]) {
    const { union, object, string, number } = library;
    const schema = union([object({ url: string() }), object({ host: string(), port: number() })]);
    assert.match(
      messageOf(settingsIn({ HOST: "h", PORT: "x" }, schema).get),
      /:\n {2}port: must be a number .*Set PORT\.$/,
    );
    assert.match(messageOf(settingsIn({ HOST: "h" }, schema).get), /:\n {2}port: is missing\. Set PORT\.$/);
  }
});

test("a strict variant ignores the variables of another, but not a value in code", () => {
  const schema = z.discriminatedUnion("mode", [
    z.strictObject({ mode: z.literal("s3"), bucket: TEXT }),
    z.strictObject({ mode: z.literal("fs"), dir: TEXT }),
  ]);
  const { get, load } = settingsIn({ MODE: "s3", BUCKET: "b", DIR: "d" }, schema);
  assert.deepEqual(get(), { mode: "s3", bucket: "b" });
  assert.match(messageOf(() => load({ dir: "x" })), /Unrecognized key/);
});

test("a bad item of a Valibot set has the set's path", () => {
  const { get } = settingsIn({ IDS: "a" }, v.object({ ids: v.set(v.pipe(v.string(), v.uuid())) }));
  assert.match(messageOf(get), / ids: Invalid UUID \(from IDS/);
});

test("a problem does not ask for a variable where setting it would not help", () => {
  const both = settingsIn({ PW: "a", PW_FILE: "b" }, z.object({ pw: TEXT }), { fileSuffix: "_FILE" });
  assert.match(messageOf(both.get), /\)\. Unset one of them\.$/);
  const gap = settingsIn({ HOSTS__2__H: "a" }, z.object({ hosts: z.array(HOST) }));
  assert.match(messageOf(gap.get), /next index is 0 .*\. Use that index\.$/);
});
