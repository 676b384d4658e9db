// What must hold for any input. The tests run these briefly with a fixed seed, and `npm run fuzz` for long with a new
// one.
import assert from "node:assert/strict";
import fc from "fast-check";
import { parse as parseJsonc } from "jsonc-parser";
import { parse as parseToml, stringify as stringifyToml } from "smol-toml";
import { parseDotenv, TestEnvError } from "../../mod.ts";
import { hostsIn, isAllowedHost } from "../../src/formats/hosts.ts";
import { readJson } from "../../src/formats/json.ts";
import { readToml } from "../../src/formats/toml.ts";
import { loadInto } from "../../src/api/load_env.ts";
import { from, SOUPS, value } from "./arbitraries.ts";
import { memoryHost } from "./memory_host.ts";

const REFUSED = "refused";

function orRefused(read, isRefusal = (error) => error instanceof TestEnvError) {
  try {
    return read();
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return REFUSED;
  }
}

function fromTree(tree) {
  if (tree.kind === "list") return tree.items.map(fromTree);
  if (tree.kind === "table") {
    return Object.fromEntries(Array.from(tree.fields, ([key, field]) => [key, fromTree(field)]));
  }
  if (tree.kind === "integer" || tree.kind === "float") {
    return Number(tree.text.replaceAll("_", "").replace("inf", "Infinity")) + 0;
  }
  return tree.kind === "string" ? tree.text : tree.kind === "date" ? "a date" : JSON.parse(tree.text);
}

function fromPeer(data) {
  if (data instanceof Date) return "a date";
  if (Array.isArray(data)) return data.map(fromPeer);
  if (typeof data === "number" || typeof data === "bigint") return Number(data) + 0;
  return data && typeof data === "object"
    ? Object.fromEntries(Object.entries(data).map(([key, field]) => [key, fromPeer(field)]))
    : data;
}

function sameAsSmolToml(text) {
  const theirs = orRefused(() => fromPeer(parseToml(text, { integersAsBigInt: true })), () => true);
  // After [a.b.c] and [a], smol-toml takes b.d = 1 only if c is a list of tables. Python's tomllib, and we, always do.
  if (theirs === REFUSED && /^\[+(\w+)\.(\w+)\.[^]*^\[\1\]\n(?:[^[].*\n)*\2\./m.test(text)) return;
  // That line defines a.b, so a later [a.b] is refused by TOML, by tomllib and by us. smol-toml takes it.
  const definesTwice = /^\[+(\w+)\.(\w+)\.[^]*^\[\1\]\n(?:[^[].*\n)*\2\.[^]*^\[\1\.\2\]$/m.test(text);
  assert.deepEqual(orRefused(() => fromTree(readToml(text, "a.toml"))), definesTwice ? REFUSED : theirs);
}

function sameAsJsoncParser(text) {
  const errors = [];
  const theirs = fromPeer(parseJsonc(text, errors, { allowTrailingComma: true }));
  assert.deepEqual(orRefused(() => fromTree(readJson(text, "a.json"))), errors.length > 0 ? REFUSED : theirs);
}

function loadsOrChangesNothing(files) {
  const host = memoryHost(files, { env: { A: "1" } });
  const loaded = orRefused(() => loadInto(host, { once: true }));
  if (loaded !== REFUSED) loaded.restore();
  assert.deepEqual(host.env.snapshot(), { A: "1" });
}

const document = fc.letrec((tie) => ({
  table: fc.dictionary(value.filter((key) => key !== "__proto__"), tie("any"), { maxKeys: 3 }),
  any: fc.oneof(
    { maxDepth: 3 },
    value,
    fc.integer(),
    fc.double(),
    fc.boolean(),
    fc.array(tie("any"), { maxLength: 3 }),
    tie("table"),
  ),
})).table;
// Lines that are each valid, so that the rules on what may be defined again decide.
const key = fc.array(fc.constantFrom("a", "b"), { minLength: 1, maxLength: 3 }).map((keys) => keys.join("."));
const forms = [
  "[K]",
  "[[K]]",
  "K = 1",
  "K = {}",
  "K = []",
  "K = [{}]",
  "K = { a.b = 1, a.a = 2 }",
  "K = { a = {}, a.b = 1 }",
];
const statements = fc.array(fc.tuple(fc.constantFrom(...forms), key), { maxLength: 4 })
  .map((rows) => rows.map(([form, name]) => form.replace("K", name)).join("\n"));
const dotenvProject = (content) => ({ "testenv.toml": 'env_files = ".env"', ".env": content });

const scheme = fc.constantFrom("http://", "postgres://", "redis://", "ws:", "file://", "jdbc:mysql://");
const URL_MARKS = [..."@:/\\?#,;.=\t ", "%40", "12"];
const urlSoup = from([...URL_MARKS, "localhost", "localhost", "a.test", "live.invalid", "127.0.0.1", "[::1]"], 6);
const password = from([...URL_MARKS, "hunter", "hunter"], 5);

function guardsAsUrlReads(start, rest, secret) {
  assert.ok(!hostsIn(`${start}hunter:${secret}@live.invalid/x`)?.some((host) => host.includes("hunter")));
  const isAllowed = (host) => isAllowedHost(host, ["localhost", "*.test"]);
  if (!hostsIn(start + rest)?.every(isAllowed) || !URL.canParse(start + rest)) return;
  // People write `file://./dev.db` for a relative path.
  if (/^file:\/\/\.\.?(?:[/\\]|$)/.test((start + rest).trim())) return;
  // The standard knows no list of hosts, and keeps the brackets and a final dot.
  for (const host of new URL(start + rest).hostname.split(",")) {
    assert.ok(host === "" || isAllowed(host.replace(/^\[|\]$|\.$/g, "")), host);
  }
}

export const PROPERTIES = {
  "a URL that hostsIn() lets pass has an allowed host for URL too, and no password is a host": fc.property(
    scheme,
    urlSoup,
    password,
    guardsAsUrlReads,
  ),
  "readToml() agrees with smol-toml on any text": fc.property(SOUPS.toml, sameAsSmolToml),
  "readToml() agrees with smol-toml on any value": fc.property(SOUPS.toml, (text) => sameAsSmolToml(`k = ${text}`)),
  "readToml() agrees with smol-toml on any document": fc.property(
    document,
    (data) => sameAsSmolToml(stringifyToml(data)),
  ),
  "readToml() agrees with smol-toml on any tables": fc.property(statements, sameAsSmolToml),
  "readJson() agrees with jsonc-parser on any text": fc.property(SOUPS.json, sameAsJsoncParser),
  "readJson() agrees with jsonc-parser on any document": fc.property(
    document,
    (data) => sameAsJsoncParser(JSON.stringify(data, null, 1)),
  ),
  "no line of an env file costs the one before it or after it": fc.property(SOUPS.dotenv, (text) => {
    const values = orRefused(() => parseDotenv(`FIRST=1\n${text}\nLAST=2`));
    if (values !== REFUSED) assert.deepEqual([values.FIRST, values.LAST], ["1", "2"]);
  }),
  "any env file loads, or is refused and changes nothing": fc.property(
    SOUPS.dotenv,
    (text) => loadsOrChangesNothing(dotenvProject(text)),
  ),
  "any bytes load, or are refused and change nothing": fc.property(
    fc.uint8Array({ maxLength: 24 }),
    (bytes) => loadsOrChangesNothing(dotenvProject(bytes)),
  ),
  "any TOML config loads, or is refused and changes nothing": fc.property(
    SOUPS.toml,
    (text) => loadsOrChangesNothing({ "testenv.toml": `A = 2\n${text}` }),
  ),
  "any INI config loads, or is refused and changes nothing": fc.property(
    SOUPS.ini,
    (text) => loadsOrChangesNothing({ "testenv.ini": `[testenv]\nenv =\n  A=2\n  ${text}` }),
  ),
  "any data as a config loads, or is refused and changes nothing": fc.property(
    fc.dictionary(
      fc.constantFrom("A", "B*", "env", "env_files", "extends", "inherit", "leaks", "platform", "profile", "options"),
      fc.oneof(
        fc.jsonValue({ maxDepth: 2 }),
        value,
        fc.dictionary(
          fc.constantFrom("value", "transform", "unset", "required", "separator", "secret", "test"),
          fc.oneof(value, fc.jsonValue({ maxDepth: 1 })),
        ),
      ),
    ),
    (testenv) => loadsOrChangesNothing({ "deno.json": JSON.stringify({ testenv }) }),
  ),
};
