import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { normalize } from "../../src/formats/decode.ts";
import { load, refusal, withDotenv } from "../support/memory_host.ts";

const FORMATS = {
  ".env": '# é\nA="é€\n2"\n',
  "testenv.toml": '# é\nA = """é€\n2"""\n',
  "deno.jsonc": '// é\n{ "testenv": { "A": "é€\\n2" } }\n',
  "testenv.ini": "[testenv] # é\nenv = A=é€{NL}2\n",
};
const utf16 = (text) => Buffer.from(text, "utf16le");
const ENCODINGS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE with a mark": (text) => utf16(`\ufeff${text}`),
  "UTF-16BE with a mark": (text) => utf16(`\ufeff${text}`).swap16(),
};
const latin1 = (text) => Buffer.from(text.replace("€", "\x80"), "latin1");
const filesOf = (file, bytes) => file === ".env" ? withDotenv(bytes) : { [file]: bytes };

for (const [file, text] of Object.entries(FORMATS)) {
  for (const [encoding, encode] of Object.entries(ENCODINGS)) {
    test(`${file} in ${encoding} gives the same value and line, with any line ends`, () => {
      for (const end of ["\n", "\r\n", "\r", "\r\r\n"]) {
        const bytes = encode(text.replaceAll("\n", end));
        const { env, actions, warnings } = load(filesOf(file, bytes), { env: { NL: "\n" } });
        assert.deepEqual([env.A, actions[0].origin, warnings], ["é€\n2", { file, line: 2 }, []]);
      }
    });
  }

  test(`in ${file}, a value that is not UTF-8 is an error that names its line`, () => {
    const message = refusal(filesOf(file, latin1(text)), { env: { NL: "\n" } });
    assert.match(message, new RegExp(`^${file}:2: .*Save the file as UTF-8`));
  });

  test(`in ${file}, a comment that is not UTF-8 does no harm`, () => {
    const [comment, rest] = [text.slice(0, text.indexOf("\n")), text.slice(text.indexOf("\n"))];
    const bytes = Buffer.concat([latin1(comment), Buffer.from(rest.replace("€", "💀"))]);
    const { env, warnings } = load(filesOf(file, bytes), { env: { NL: "\n" } });
    assert.deepEqual([env.A, warnings], ["é💀\n2", []]);
  });

  test(`${file} in UTF-16 with no mark is an error`, () => {
    for (const bytes of [utf16(text), utf16(text).swap16()]) {
      assert.match(refusal(filesOf(file, bytes)), new RegExp(`^${file}:1: .*save it as UTF-8`));
    }
  });
}

test("a byte that is not UTF-8 is an error in a name, a path and a guard too", () => {
  assert.match(refusal(withDotenv(latin1("A=1\nÉ=2"))), /^\.env:2: .*UTF-8/);
  assert.match(refusal(withDotenv(latin1('A="1\n2\né"'))), /^\.env:3: .*UTF-8/);
  for (const line of ["É = 1", '"É" = 1', 'env_files = ["é.env"]', 'B = { not_matches = "*é*" }', 'B = "\x95\x5c"']) {
    assert.match(refusal({ "testenv.toml": latin1(`A = 1\n${line}`) }), /^testenv.toml:2:.*UTF-8/, line);
  }
  assert.match(
    refusal({ "testenv.toml": 'env_files = ["a.toml"]', "a.toml": latin1('A = "é"') }),
    /^a.toml:1: .*UTF-8/,
  );
});

test("a comment after a value, and another tool's part of a file, need not be UTF-8", () => {
  assert.deepEqual(load(withDotenv(latin1('A=1 # é\nB="2" # é'))).env, { A: "1", B: "2" });
  assert.deepEqual(load({ "package.json": latin1('{ "author": "é", "testenv": { "A": 1 } }') }).env, { A: "1" });
  const { env, warnings } = load({ "package.json": utf16('{ "name": "a" }'), "testenv.ini": "[testenv]\nenv = A=1" });
  assert.deepEqual([env, warnings], [{ A: "1" }, []]);
});

test("a replacement character that is really in the file stays", () => {
  for (const encode of Object.values(ENCODINGS)) assert.equal(load(withDotenv(encode("A=\ufffd"))).env.A, "\ufffd");
});

test("what cannot be read is named", () => {
  assert.match(refusal(withDotenv(Buffer.of(0xff, 0xfe, 0, 0, 0x41, 0, 0, 0))), /UTF-32/);
  assert.match(refusal(withDotenv(Buffer.of(0, 0, 0xfe, 0xff, 0, 0, 0, 0x41))), /UTF-32/);
  assert.match(refusal(withDotenv(Buffer.concat([Buffer.from("AB=1\n"), utf16("B=2\n")]))), /^\.env:2: .*UTF-16/);
  assert.match(refusal(withDotenv(Buffer.concat([utf16("\ufeffA=1"), Buffer.of(0x32)]))), /^\.env:1: .*UTF-8/);
  assert.match(refusal(withDotenv("A=x\0yz")), /^\.env:1: .*NUL/);
});

test("an error says when the cause cannot be seen", () => {
  assert.match(refusal("A =\u00a01"), /^testenv.toml:1:4: .*no-break space/);
});

test("a line end counts once, wherever it stands in a long file", () => {
  for (const end of ["\r\n", "\r\r\n", "\r"]) {
    for (let length = 16_380; length < 16_386; length++) {
      const line = "x".repeat(length);
      assert.ok(normalize(`${line}${end}${end}a`) === `${line}\n\na`, `${length} ${JSON.stringify(end)}`);
    }
  }
});
