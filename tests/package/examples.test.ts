import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { project } from "../support/project.ts";
import { probes, suite } from "../support/runners.ts";

const COMMANDS = {
  shop: [
    "bun test --preload @testenv/core/preload",
    "deno test --no-check --allow-env --allow-read=. --preload npm:@testenv/core/setup",
    "node --require @testenv/core/setup --test",
  ],
  hono_service: ["bun test", "deno test --no-check --allow-env --allow-read=."],
};
for (const [name, commands] of Object.entries(COMMANDS)) {
  for (const command of commands) {
    test(`examples/${name}: ${command}`, async () => {
      const made = project({ "package.json": '{ "type": "module" }' });
      fs.cpSync(path.join(checkout, "examples", name), made.root, { recursive: true });
      const { output } = await made.ok(command);
      assert.match(output, /4 pass|pass 4/);
      assert.doesNotMatch(output, /testenv:/);
    });
  }
}

for (const command of COMMANDS.hono_service) {
  test(`examples/hono_service: a live value in .env does not reach the service under ${command}`, async () => {
    const made = project({ "package.json": '{ "type": "module" }', ".env": "APP_GREETING=Live\napp_page__size=1" });
    fs.cpSync(path.join(checkout, "examples/hono_service"), made.root, { recursive: true });
    assert.match((await made.ok(command.replace("bun", "bun --no-env-file"))).output, /4 pass/);
    const serve = `import app from "./app.ts"; console.log(await (await app.request("/")).text());`;
    made.write("serve.ts", serve);
    const { stdout } = await made.ok("bun --no-env-file serve.ts", { env: { APP_AUTH__ADMIN_TOKEN: "made-up-token" } });
    assert.equal(stdout, "Live\n");
  });
}

for (const runner of ["vitest forks", "jest", "bun"]) {
  test(`examples/worker_databases: no two workers of two shards share a database under ${runner}`, async () => {
    const config = fs.readFileSync(path.join(checkout, "examples/worker_databases/testenv.toml"));
    const made = suite(
      runner,
      { "testenv.toml": config },
      probes(["a", "b", "c", "d"], "await meet(process.env.SHARD);"),
    );
    for (const shard of [1, 2]) await made.ok(`SHARD=${shard} ${made.parallel} --shard=${shard}/2`);
    const names = Object.values(made.records()).map((env) => env.DATABASE_NAME);
    assert.deepEqual(names.sort(), ["app_test_1_1", "app_test_1_2", "app_test_2_1", "app_test_2_2"]);
  });
}
