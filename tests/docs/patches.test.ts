// Holds the table of patches in the design page to what really changes in each runtime.
import assert from "node:assert/strict";
import { test } from "node:test";
import { readPage } from "../support/markdown.ts";
import { project } from "../support/project.ts";

const PROBE = `import os from "node:os";
import fs from "node:fs";
import module from "node:module";
import child_process from "node:child_process";
import process from "node:process";

const owners = { "": globalThis, process, os, fs, module, child_process, Object, Error, console };
if (globalThis.Bun) owners.Bun = Bun;
if (globalThis.Deno) Object.assign(owners, { Deno, "Deno.env": Deno.env });

function members() {
  const found = new Map();
  for (const [title, owner] of Object.entries(owners)) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const { value, get } = Object.getOwnPropertyDescriptor(owner, name);
      if (Object(get ?? value) === (get ?? value)) found.set(title ? title + "." + name : name, get ?? value);
    }
  }
  return found;
}

// Some members are made on their first use.
void [atob, btoa, structuredClone, TextDecoder, TextEncoder, URL, crypto, performance, process.stderr, members()];
const before = members();
await import(globalThis.Bun ? "@testenv/core/preload" : "@testenv/core/setup");
if (process.argv.includes("isolate")) (await import("@testenv/core")).isolateEnv({ B: "1" }, () => {});
const after = members();
console.log(JSON.stringify([...before.keys()].filter((name) => before.get(name) !== after.get(name)).sort()));`;

const patched = readPage("docs/design.md").split("## Patches")[1].match(/^\|[^|]+/gm).join("");
const isListed = (name) => patched.includes(`\`${name.replace(/^(Deno\.env)\..*/, "$1")}\``);

for (
  const [runtime, command, withPlainConfig] of [
    ["Node", "node", []],
    ["Bun", "bun", ["Bun.spawn", "Bun.spawnSync", "Worker"]],
    ["Deno", "deno run -A", []],
  ]
) {
  test(`under ${runtime}, a plain config patches next to nothing, and every other patch is listed`, async () => {
    const made = project({ "testenv.toml": "A = 1", "probe.mjs": PROBE });
    const patchesWith = async (word) => JSON.parse((await made.ok(`${command} probe.mjs ${word}`)).stdout);
    assert.deepEqual(await patchesWith("plain"), withPlainConfig);
    const all = await patchesWith("isolate");
    assert.ok(all.length > withPlainConfig.length);
    assert.deepEqual(all.filter((name) => !isListed(name)), []);
  });
}
