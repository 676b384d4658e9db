// examples/worker_databases, on real servers that its own script starts on this machine. ROUNDS repeats each run.
import assert from "node:assert/strict";
import fs from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { COMMANDS, EXAMPLE, hasServers, MIGRATE } from "../../scripts/worker_example.ts";
import { project } from "../support/project.ts";

const ROUNDS = Number(process.env.ROUNDS ?? 1);
const ALL_PASSED = /40 pass|pass 40/g;
const skip = !hasServers() && "PostgreSQL or Redis is not on PATH";

function example() {
  const made = project({});
  fs.cpSync(EXAMPLE, made.root, { recursive: true });
  return made;
}

for (const [runner, { parallel }] of Object.entries(COMMANDS)) {
  test(`on PostgreSQL and Redis, it passes in parallel, and only with per_worker [${runner}]`, { skip }, async () => {
    const made = example();
    made.write("shared.toml", made.read("testenv.toml").replaceAll("per_worker = true, ", ""));
    made.write(
      "run.sh",
      `set -e; ${MIGRATE}; for round in $(seq ${ROUNDS}); do ${parallel}; done
echo SHARED; export TESTENV_CONFIG=shared.toml; ${MIGRATE}; if ${parallel}; then exit 1; fi`,
    );
    const { stdout } = await made.ok("./with_servers.sh bash run.sh 2>&1");
    const [own, shared] = stdout.split("SHARED");
    assert.equal(own.match(ALL_PASSED)?.length, ROUNDS, own);
    assert.doesNotMatch(own, /testenv:/);
    assert.match(shared, /duplicate key/);
  });

  test(`on SQLite, it passes in parallel [${runner}]`, async () => {
    const made = example();
    const { output } = await made.ok(`${MIGRATE} && ${parallel}`, { env: { TESTENV_PROFILE: "sqlite" } });
    assert.match(output, ALL_PASSED);
    assert.deepEqual(fs.readdirSync(made.root).filter((name) => name.endsWith(".db")), [
      "shop_test_1.db",
      "shop_test_2.db",
    ]);
  });
}
