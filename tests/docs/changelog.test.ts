import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fs from "node:fs";
import { test } from "node:test";
import { codeBlocks } from "../support/markdown.ts";
import { assertStopped, project } from "../support/project.ts";

const [{ text: convert }] = codeBlocks(["CHANGELOG.md"]);

for (
  const [encoding, bytes] of [
    ["WINDOWS-1252", Buffer.from("PASS=Z\xfcrich\x80\r\n", "latin1")],
    ["UTF-16LE", Buffer.from("PASS=Zürich€\r\n", "utf16le")],
  ]
) {
  test(`the changelog's command converts a file in ${encoding}, and keeps it private`, async () => {
    const made = project({ "testenv.toml": 'env_files = [".env"]', ".env": bytes });
    fs.chmodSync(`${made.root}/.env`, 0o600);
    assertStopped(await made.run("testenv"), ".env:1", "UTF-8");
    await made.ok(convert.replace("WINDOWS-1252", encoding));
    assert.equal((await made.ok("testenv -- printenv PASS")).output, "Zürich€\n");
    assert.equal(fs.statSync(`${made.root}/.env`).mode & 0o777, 0o600);
    assert.deepEqual(fs.readdirSync(made.root).sort(), [".env", ".git", "testenv.toml"]);
  });
}
