// The files of docs/frameworks.md and docs/workspaces.md, under the real tools.
import assert from "node:assert/strict";
import { test } from "node:test";
import { codeBlocks } from "../support/markdown.ts";
import { project } from "../support/project.ts";
import { under, vitestConfig } from "../support/runners.ts";

function filesIn(folder) {
  const blocks = codeBlocks(["docs/frameworks.md", "docs/workspaces.md"]).filter(({ file }) =>
    file?.startsWith(`${folder}/`)
  );
  assert.notEqual(blocks.length, 0, folder);
  return Object.fromEntries(blocks.map(({ file, text }) => [file.slice(folder.length + 1), text]));
}

test("Next.js: a page sees the config over .env", async () => {
  const made = project({
    ...filesIn("next"),
    "package.json": "{}",
    ".env": "NEXT_PUBLIC_API=dev\nTITLE=file",
    "testenv.toml": 'NEXT_PUBLIC_API = { value = "test", skip_if_set = true }',
    "app/page.jsx": `const text = process.env.NEXT_PUBLIC_API + " " + process.env.TITLE;
export default () => <p>{text}</p>;`,
    "page.test.js": `import Page from "./app/page";
test("page", () => expect([typeof document, Page().props.children]).toEqual(["object", "test file"]));`,
  });
  await made.ok("jest", { env: { NEXT_TELEMETRY_DISABLED: "1" } });
});

for (const [options, rest] of [["", "file"], ['ignoreEnvFile: process.env.NODE_ENV === "test"', undefined]]) {
  under(["jest", "vitest forks"], `NestJS: ConfigService has the config's values, with forRoot({${options}})`, {
    files: { ...filesIn("nest"), ".env": "DATABASE_URL=postgres://localhost/dev\nSTRIPE_KEY=made-up\nREST=file" },
    tests: {
      a: `require("reflect-metadata");
const { ConfigModule, ConfigService } = require("@nestjs/config"), { Test } = require("@nestjs/testing");
const imports = [ConfigModule.forRoot({${options}})];
test("service", async () => {
  const config = (await Test.createTestingModule({ imports }).compile()).get(ConfigService);
  record("a", ["DATABASE_URL", "STRIPE_KEY", "REST"].map((name) => config.get(name)));
});`,
    },
    then: (made) => assert.deepEqual(made.records().a, ["postgres://localhost/test", null, rest ?? null]),
  });
}

const rootConfig = (host) =>
  `DB_HOST = "local"\nKEY = { value = "{PAYMENTS_KEY:-none}", transform = true }\n[profile.ci]\nDB_HOST = "${host}"`;

/** Gives the project, and a way to run its tests with turbo. That gives what the package's test printed. */
async function monorepo(files, script = "node --import @testenv/core/setup show.cjs") {
  const made = project({
    "package.json": JSON.stringify({ name: "root", packageManager: "npm@10.0.0", workspaces: ["packages/*"] }),
    ".gitignore": ".turbo\nnode_modules",
    "testenv.toml": rootConfig("ci"),
    "packages/api/package.json": JSON.stringify({ name: "api", scripts: { test: script } }),
    "packages/api/show.cjs": 'console.log("sees", process.env.DB_HOST, process.env.KEY);',
    ...files,
  });
  await made.ok("git init -q && npm install --offline --package-lock-only --no-audit --no-fund");
  const env = {
    TURBO_TELEMETRY_DISABLED: "1",
    TURBO_NO_UPDATE_NOTIFIER: "1",
    npm_config_update_notifier: "false",
    TESTENV_PROFILE: "ci",
    PAYMENTS_KEY: "k",
  };
  const run = async (before = "") => /sees (.*)/.exec((await made.ok(`${before} turbo run test`, { env })).output)?.[1];
  return { made, run };
}

const BARE = { "turbo.json": '{ "tasks": { "test": {} } }' };

test("Turborepo: a bare turbo.json loses the profile, and replays a run after an edit", async () => {
  const { made, run } = await monorepo(BARE);
  assert.equal(await run(), "local none");
  made.write("testenv.toml", 'DB_HOST = "edited"');
  assert.equal(await run(), "local none");
});

test("Turborepo: the values of an outer testenv -- are dropped", async () => {
  const { run } = await monorepo(BARE, "node show.cjs");
  assert.equal(await run("testenv --"), "undefined undefined");
});

test("Turborepo: the page's turbo.json passes the profile on, and sees an edit", async () => {
  const { made, run } = await monorepo(filesIn("turbo"));
  assert.equal(await run(), "ci k");
  made.write("testenv.toml", rootConfig("edited"));
  assert.equal(await run(), "edited k");
});

const CONNECTS = `const { port } = new URL(process.env.DATABASE_URL);
test("connects", async () => {
  assert.equal(port, process.env.DB_PORT);
  assert.equal(await (await fetch("http://127.0.0.1:" + port)).text(), "the database");
});`;

for (
  const [runner, wiring] of [
    ["vitest forks", vitestConfig({ globalSetup: "./global-setup.mjs", pool: "forks" })],
    ["vitest threads", vitestConfig({ globalSetup: "./global-setup.mjs", pool: "threads" })],
    ["jest", {
      "jest.config.cjs": `module.exports = require("@testenv/core/jest")
  .withTestenv({ transform: {}, testRegex: "test.cjs$", globalSetup: "./global-setup.mjs" });`,
    }],
  ]
) {
  for (const command of ["RUN", "PARALLEL", "testenv -- PARALLEL"]) {
    under([runner], `a port from a global setup reaches the template: ${command}`, {
      files: {
        ...filesIn("container"),
        ...wiring,
        // A local server stands in for the container.
        "database.mjs":
          `import assert from "node:assert"; import { once } from "node:events"; import http from "node:http";
export async function startDatabase() {
  assert.equal(process.env.DATABASE_URL, "postgres://localhost:5432/test");
  const server = http.createServer((_, response) => response.setHeader("connection", "close").end("the database"));
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return { port: server.address().port, stop: () => void server.close() };
}`,
      },
      tests: { a: CONNECTS, b: CONNECTS },
      command,
    });
  }
}
