import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { prepareExport } from "../../src/cli/export_formats.ts";
import { Redactor } from "../../src/cli/redact.ts";
import { check } from "../support/arbitraries.ts";
import { load } from "../support/memory_host.ts";

const encode = (text) => new TextEncoder().encode(text);
const decode = (bytes) => new TextDecoder().decode(new Uint8Array(bytes));

/** Masks the whole text at once, the slow and plain way. */
function masked(text, secrets) {
  let output = "", covered = 0;
  for (let at = 0; at < text.length; at++) {
    const ends = secrets.filter((secret) => text.startsWith(secret, at)).map((secret) => at + secret.length);
    if (at >= covered) output += ends.length > 0 ? "***" : text[at];
    covered = Math.max(covered, ...ends);
  }
  return output;
}

test("the output is the same however the writes are split", () => {
  const text = (minLength, maxLength) => fc.string({ unit: fc.constantFrom("a", "b", "é"), minLength, maxLength });
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  check(
    fc.property(fc.array(text(2, 5), { maxLength: 4 }), text(0, 60), sizes, (secrets, input, sizes) => {
      const redactor = new Redactor(secrets), bytes = encode(input), output = [];
      for (let at = 0, turn = 0; at < bytes.length; turn++) {
        output.push(...redactor.push(bytes.subarray(at, at += sizes[turn % sizes.length])));
      }
      assert.equal(decode([...output, ...redactor.end()]), masked(input, secrets));
    }),
    2000,
  );
});

test("only the start of a secret is held back, and other bytes pass as they are", () => {
  const redactor = new Redactor(["made-up-value"]);
  const shown = ["a? ", "b made-", "up-value", " mad", "e it"].map((text) => decode(redactor.push(encode(text))));
  assert.deepEqual(shown, ["a? ", "b ", "***", " ", "made it"]);
  assert.deepEqual([...redactor.push(Uint8Array.of(255, 0, 195))], [255, 0, 195]);
});

test("under GitHub Actions each line of a secret is masked, and NODE_OPTIONS is left out", () => {
  const { actions } = load('A_KEY = "one%0A\\r\\n\\ntwo2"\nDB = "pg://u:made-up-pw@h"\nB = "b"\nNODE_OPTIONS = "-x"');
  const { text, masks, warnings } = prepareExport(actions, "github", true);
  assert.deepEqual(
    masks,
    ["one%250A", "two2", "pg://u:made-up-pw@h", "made-up-pw"].map((line) => `::add-mask::${line}`),
  );
  assert.doesNotMatch(text, /NODE_OPTIONS/);
  assert.match(warnings.join(), /^testenv.toml:4: Left out NODE_OPTIONS/);
  assert.deepEqual(prepareExport(actions, "github", false).masks, []);
  assert.deepEqual(prepareExport(actions, "sh", true).masks, []);
});
