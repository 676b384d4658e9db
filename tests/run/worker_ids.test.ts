import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { test } from "node:test";
import { takeFreeWorkerId } from "../../src/run/worker_slots.ts";
import { memoryHost } from "../support/memory_host.ts";

test("the claim of a worker that ends while it is being looked at is taken again, and not passed over", () => {
  const temp = fs.mkdtempSync(path.join(os.tmpdir(), "claims-"));
  const folder = path.join(temp, "run");
  const claim = `worker-${process.ppid}-1-0`;
  fs.mkdirSync(folder, { mode: 0o700 });
  fs.writeFileSync(path.join(folder, claim), "77");
  function proc() {
    fs.rmSync(path.join(folder, claim));
    return "77 (node) Z";
  }
  try {
    const host = { ...memoryHost({}), writable: () => fs, proc };
    assert.equal(takeFreeWorkerId(host, { temp, folderName: "run" }).workerId, 1);
    assert.deepEqual(fs.readdirSync(folder), [claim]);
  } finally {
    fs.rmSync(temp, { recursive: true });
  }
});
