// How the tests and the benchmark run examples/worker_databases.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { checkout } from "./packed.ts";

export const EXAMPLE: string = path.join(checkout, "examples/worker_databases");
export const MIGRATE = "testenv --each-worker 2 -- node migrate.js";

const JEST = "NODE_OPTIONS=--experimental-vm-modules jest";
const DENO = "deno test -A --no-check --preload npm:@testenv/core/setup";
const NODE = "node --require @testenv/core/setup --test";
const BUN = "bun test --preload @testenv/core/preload";

/** Lines of bash. Jest would drop its workers if its cache showed that the files are quick. */
export const COMMANDS: Record<string, { serial: string; parallel: string }> = {
  bun: { serial: BUN, parallel: `${BUN} --parallel=2` },
  deno: { serial: DENO, parallel: `DENO_JOBS=2 ${DENO} --parallel` },
  vitest: { serial: "vitest run --maxWorkers=1", parallel: "vitest run --maxWorkers=2" },
  jest: { serial: `${JEST} --no-cache --runInBand`, parallel: `${JEST} --no-cache --maxWorkers=2` },
  node: { serial: `${NODE} --test-concurrency=1`, parallel: `${NODE} --test-concurrency=2` },
};

export function hasServers(): boolean {
  return ["pg_ctl", "redis-server"].every((program) => spawnSync(program, ["--version"]).status === 0);
}
