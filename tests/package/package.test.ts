import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { home, project } from "../support/project.ts";

const API = `
import assert from "node:assert/strict";
const before = { ...process.env };
const api = await import("@testenv/core"), settings = await import("@testenv/core/settings");
const { z } = await import("zod");
assert.deepEqual(Object.keys(api).sort(), ["TestEnvError", "formatReport", "isolateEnv", "loadEnv", "parseDotenv", "resolveEnv", "stubEnv", "withEnv"]);
assert.deepEqual(Object.keys(settings).sort(), ["defineSettings", "secret"]);
assert.equal(api.resolveEnv().actions[0].value, "1");
assert.deepEqual({ ...process.env }, before);
const defined = settings.defineSettings(z.object({ a: z.number() }));
const loaded = api.loadEnv();
assert.equal(defined.get().a, 1);
loaded[Symbol.dispose]();
assert.deepEqual({ ...process.env }, before);
assert.throws(() => defined.get(), api.TestEnvError);
console.log({ password: settings.secret("hidden") });
`;
for (const runtime of ["node", "bun", "deno run -A"]) {
  test(`the API under ${runtime}`, async () => {
    assert.match(
      (await project({ "testenv.toml": "A = 1", "a.mjs": API }).ok(`${runtime} a.mjs`)).stdout,
      /password: \*\*\*/,
    );
  });
}

test("under Bun, settings rank what Bun loaded below the env files, and withEnv above them", async () => {
  const made = project({
    ".env": "A=bun\nB=bun",
    "a.env": "A=file",
    "a.mjs":
      `import { withEnv } from "@testenv/core"; import { defineSettings } from "@testenv/core/settings"; import { z } from "zod";
const { get } = defineSettings(z.object({ a: z.string(), b: z.string() }), { envFiles: "a.env" });
console.log(get().a, get().b, withEnv({ A: "bun" }, get).a);`,
  });
  assert.equal((await made.ok("bun a.mjs")).stdout, "file bun bun\n");
});

const installed = path.join(home, "current/node_modules/@testenv/core");
const filesIn = (folder) =>
  fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name))
    .filter((file) => fs.statSync(file).isFile());

test("the setup's bundle has none of the settings", () => {
  const having = filesIn(installed).filter((file) =>
    /js$/.test(file) && fs.readFileSync(file, "utf8").includes("~standard")
  );
  assert.ok(having.length > 0);
  assert.deepEqual(having.filter((file) => !path.basename(file).startsWith("settings")), []);
});

for (
  const [format, line] of [["cjs", 'require("@testenv/core/settings")'], ["mjs", 'import "@testenv/core/settings"']]
) {
  test(`the settings load no runner's adapter, as ${format}`, async () => {
    const made = project({ [`a.${format}`]: line });
    const { stdout } = await made.ok(`esbuild a.${format} --bundle --platform=node --tree-shaking=false`);
    assert.match(stdout, /~standard/);
    assert.doesNotMatch(stdout, /__vitest_worker__|jest-matchers|bun:test|node:test|mochaHooks/);
  });
}

test("the package has the licence of each library in it", () => {
  const notices = fs.readFileSync(path.join(installed, "npm/dist/LICENSES.txt"), "utf8");
  for (const name of ["@exodus/bytes", "cross-spawn", "@babel/parser", "tinyglobby", "yaml"]) {
    assert.match(notices, new RegExp(`^${name} \\d.*\\n\\n(.*\\n){0,6}Permission`, "m"));
  }
});

const LOADED = `const files = Object.keys(require.cache).filter((file) => file.includes("@testenv"));
console.log("LOADED", files.map((file) => require("node:path").basename(file)).filter((name) => !/^setup/.test(name)).join());`;

for (
  const [runner, command, expected] of [
    ["node:test", "node --require @testenv/core/setup --test", ["start.cjs", "start.cjs"]],
    ["bun:test", "bun test --isolate --preload @testenv/core/preload", ["start.cjs,first_load.cjs", "start.cjs"]],
  ]
) {
  test(`a setup that can replay loads no reader [${runner}]`, async () => {
    const testFile = `require("${runner}").test("t", () => { ${LOADED} });`;
    const made = project({
      "package.json": "{}",
      "testenv.toml": 'DB = { value = "localhost", hosts = "localhost" }\nGONE = { unset = true }\nleaks = "error"',
      "a.test.cjs": testFile,
      "b.test.cjs": testFile,
    });
    const loaded = (await made.ok(command)).stdout.match(/(?<=LOADED ).*/g);
    assert.deepEqual(loaded.map((names) => names.split(",").sort()), expected.map((names) => names.split(",").sort()));
  });
}

const TYPES = `
import { loadEnv, withEnv } from "@testenv/core";
import { withTestenv } from "@testenv/core/jest";
import { defineSettings, type Secret, secret } from "@testenv/core/settings";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2) ? true : false;
type Wanted = { readonly port: number; readonly db: { readonly tags: readonly string[]; readonly pin: Secret<string> } };
const hide = (text: string) => secret(text);

const zod = defineSettings(z.object({ port: z.number().default(1), db: z.object({ tags: z.array(z.string()), pin: z.string().transform(secret) }) }));
const valibot = defineSettings(toStandardJsonSchema(v.object({ port: v.optional(v.number(), 1), db: v.object({ tags: v.array(v.string()), pin: v.pipe(v.string(), v.transform(hide)) }) })));
const arktype = defineSettings(type({ port: "number = 1", db: { tags: "string[]", pin: type("string").pipe(hide) } }));
export const same: [Same<ReturnType<typeof zod.get>, Wanted>, Same<ReturnType<typeof valibot.get>, Wanted>, Same<ReturnType<typeof arktype.get>, Wanted>] = [true, true, true];

class Client { #secret = 1; send(): number { return this.#secret; } }
const made = defineSettings(z.object({ on: z.stringbool(), at: z.date(), url: z.string().transform((text) => new URL(text)), client: z.string().transform(() => new Client()) }));
export const instances: [Date, URL, Client] = [made.get().at, made.get().url, made.get().client];
export const inside: Promise<number> = made.override({ on: true, url: new URL("http://a.test") }, () => Promise.resolve(1));
made.load({ on: "yes" }, { env: process.env });
// @ts-expect-error it is neither the input nor the output
made.override({ on: 1 });
export const bare: number = defineSettings(v.object({ port: v.number() })).get().port;

using _loaded = loadEnv();
using _overridden = zod.override({ db: { pin: "1" } });
// @ts-expect-error a port is a number
zod.override({ port: "1" });
// @ts-expect-error there is no such field
zod.load({ db: { nope: 1 } });
export const later: Promise<number> = withEnv({ A: undefined }, () => Promise.resolve(1));
export const config: { verbose: boolean } = withTestenv({ verbose: true });
`;
test("types are inferred from the schema, as a module and as CommonJS", async () => {
  const made = project({ "a.mts": TYPES, "a.cts": TYPES });
  await made.ok("tsc --noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node a.mts a.cts");
});

test("a stack trace names our functions, and leads to their lines", async () => {
  const made = project({
    "a.cjs": 'process.cwd = () => { throw new Error("mine"); }; require("@testenv/core/setup");',
  });
  const { stderr } = await made.run("node a.cjs");
  assert.match(stderr, /at detectRunner \(/);
  const [, file, line] = /at (?:Object|process)\.cwd .*\n.*\((.*start\.cjs):(\d+):/.exec(stderr);
  assert.match(fs.readFileSync(file, "utf8").split("\n")[line - 1], /^.{0,100}cwd\(.{0,100}$/);
});

test("the setup writes nothing into the project or its node_modules", async () => {
  const made = project({ "testenv.toml": "A = 1" }, null);
  fs.cpSync(installed, path.join(made.root, "node_modules/@testenv/core"), { recursive: true });
  const before = fs.readdirSync(made.root, { recursive: true });
  for (const flag of ["--import", "--require"]) {
    assert.equal((await made.ok(`node ${flag} @testenv/core/setup -p process.env.A`)).output, "1\n");
  }
  assert.deepEqual(fs.readdirSync(made.root, { recursive: true }), before);
});

const AUTOMOCK_TEST = `const { withEnv, TestEnvError } = jest.requireActual("@testenv/core");
test("a", () => {
  expect(withEnv({ B: "2" }, () => process.env.A + process.env.B)).toBe("12");
  expect(() => withEnv({ "": "x" }, () => {})).toThrow(TestEnvError);
});`;
for (const set of ["oldest", "current", "newest"]) {
  for (const where of ["in node_modules", "linked"]) {
    test(`Jest's automock leaves the package's own files alone [${set}, ${where}]`, async () => {
      const made = project({
        "package.json": "{}",
        "testenv.toml": 'A = 1\nleaks = "error"',
        "jest.config.cjs": 'module.exports = require("@testenv/core/jest").withTestenv({ automock: true });',
        "a.test.js": AUTOMOCK_TEST,
      }, set);
      if (where === "linked") {
        const clone = project({}, set).root;
        fs.cpSync(installed, clone, { recursive: true });
        fs.mkdirSync(path.join(made.root, "node_modules/@testenv"), { recursive: true });
        fs.symlinkSync(clone, path.join(made.root, "node_modules/@testenv/core"), "junction");
      }
      await made.ok("jest --no-cache");
    });
  }
}
