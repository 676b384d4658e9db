// The real package managers install the packed package, with no network.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { home, project } from "../support/project.ts";

const tool = (file) => `#!/bin/sh\nexec node "${path.join(checkout, "tests/tools/newest/node_modules", file)}" "$@"\n`;

for (
  const [name, bin, install, init, hasSchema] of [
    ["pnpm", "pnpm/bin/pnpm.cjs", "pnpm install --offline --store-dir .store", "pnpm exec testenv init", true],
    ["yarn", "@yarnpkg/cli-dist/bin/yarn.js", "touch yarn.lock && yarn install", "yarn testenv init", false],
  ]
) {
  test(`init, and the command that it ends with, work under ${name}`, async () => {
    const made = project({
      "package.json": JSON.stringify({
        scripts: { test: "node --test a.test.cjs" },
        devDependencies: { "@testenv/core": "file:./package.tgz" },
      }),
      "package.tgz": fs.readFileSync(path.join(home, "package.tgz")),
      ".yarnrc.yml": "nodeLinker: pnp\nenableNetwork: false\nenableTelemetry: false\nglobalFolder: .store\n",
      ".npmrc": "update-notifier=false\n",
      "a.test.cjs": 'require("node:test")("sees", () => require("node:assert").equal(process.env.ADDED, "1"));',
      [`bin/${name}`]: tool(bin),
    }, null);
    const run = (line) => made.ok(`chmod +x bin/* && PATH="$PWD/bin:$PATH" && ${line}`);
    const { stdout } = await run(`${install} && ${init}`);
    assert.match(stdout, new RegExp(`Nothing is left to do.\nCheck it with: ${name} `));
    const schema = /^#:schema (.*)/.exec(made.read("testenv.toml"))?.[1];
    assert.equal(schema && fs.existsSync(path.join(made.root, schema)), hasSchema || undefined);
    await run(`echo 'ADDED = "1"' >> testenv.toml && ${/Check it with: (.*)/.exec(stdout)[1]}`);
  });
}
