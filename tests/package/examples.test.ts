import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { project } from "../support/project.ts";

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
