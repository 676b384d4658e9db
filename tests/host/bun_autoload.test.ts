import assert from "node:assert/strict";
import { test } from "node:test";
import { findAutoloaded } from "../../src/host/autoload.ts";
import { memoryHost } from "../support/memory_host.ts";

test("with no /proc, as on macOS, a variable is Bun's when a file gives its value", () => {
  const host = memoryHost(
    { ".env": "A=dev # note\nB='q'\nC=file\nD=$A\nE: colon\nNODE_ENV=test", ".env.test": "F=1", ".env.local": "G=1" },
    {
      platform: "darwin",
      env: { NODE_ENV: "test", A: "dev", B: "q", C: "shell", D: "dev", E: "colon", F: "1", G: "1" },
    },
  );
  assert.deepEqual([...findAutoloaded(host, ["/repo"], ["test"], 1).keys()], ["A", "B", "D", "E", "F"]);
});
