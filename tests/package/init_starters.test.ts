// Projects laid out as the official starters are. `init` must be all that it takes.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { project } from "../support/project.ts";

const json = (value) => JSON.stringify(value, null, 2);
const SHOW = 'console.log("SAW", `${process.env.ADDED}`, `${process.env.OWN}`, `${process.env.NODE_ENV}`);';
const ENV = { ".env": "OWN=env\nDATABASE_URL=postgres://me:pw@live.example/app\n" };

const STARTERS = {
  "Vite": {
    command: "npm test",
    files: {
      "package.json": json({
        type: "module",
        scripts: { dev: "vite", build: "tsc -b && vite build", test: "vitest run" },
      }),
      "index.html": '<script type="module" src="/src/main.ts"></script>',
      "vite.config.ts": "export default {\n  plugins: [],\n};\n",
      "src/counter.ts": "export const next = (count: number) => count + 1;",
      "src/counter.test.ts": `import { expect, test } from "vitest";
import { next } from "./counter";
test("counts", () => { ${SHOW} expect(next(1)).toBe(2); });`,
    },
  },
  "Next.js": {
    command: "npm test",
    files: {
      "package.json": json({ scripts: { dev: "next dev", test: "jest", "test:watch": "jest --watch" } }),
      ".env.local": "OWN=local",
      "next.config.js": "module.exports = {};",
      "jest.config.js": `const createJestConfig = require("next/jest")({ dir: "./" });
const config = { coverageProvider: "v8", testEnvironment: "jsdom" };
module.exports = createJestConfig(config);`,
      "app/page.jsx": "export default function Page() { return <h1>Home</h1>; }",
      "__tests__/page.test.jsx": `import Page from "../app/page";
test("has a heading", () => { ${SHOW} expect(Page().type).toBe("h1"); });`,
    },
  },
  "NestJS": {
    command: "npm test && npm run test:e2e",
    files: {
      "package.json": json({
        scripts: {
          "test": "jest",
          "test:cov": "jest --coverage",
          "test:debug": "node --inspect-brk -r ts-node/register node_modules/.bin/jest --runInBand",
          "test:e2e": "jest --config ./test/jest-e2e.json",
        },
        jest: { rootDir: "src", testRegex: ".*\\.spec\\.ts$", transform: { "\\.ts$": "<rootDir>/../transform.js" } },
      }),
      "test/jest-e2e.json": json({
        rootDir: ".",
        testRegex: ".e2e-spec.ts$",
        transform: { "\\.ts$": "<rootDir>/../transform.js" },
      }),
      // In place of ts-jest.
      "transform.js": `exports.process = (text) => require(${json(path.join(checkout, "node_modules/esbuild"))})
  .transformSync(text, { loader: "ts", format: "cjs", tsconfigRaw: { compilerOptions: { experimentalDecorators: true } } });`,
      "src/app.module.ts": `import { Module } from "@nestjs/common";
import { ConfigModule } from "@nestjs/config";
@Module({ imports: [ConfigModule.forRoot()] }) export class AppModule {}`,
      "src/app.controller.spec.ts":
        `it("runs without the module", () => { ${SHOW} expect(process.env.OWN).toBeUndefined(); });`,
      "test/app.e2e-spec.ts": `import { ConfigService } from "@nestjs/config";
import { Test } from "@nestjs/testing";
import { AppModule } from "../src/app.module";
it("has its settings", async () => {
  const app = await Test.createTestingModule({ imports: [AppModule] }).compile();
  ${SHOW} expect(app.get(ConfigService).get("OWN")).toBe("env");
});`,
    },
  },
  "Bun": {
    command: "bun test",
    files: {
      "package.json": json({ module: "index.ts", type: "module", devDependencies: { "@types/bun": "latest" } }),
      "bun.lock": "{}",
      "index.ts": "export const hello = 'Hello via Bun!';",
      "index.test.ts": `import { expect, test } from "bun:test";
import { hello } from "./index";
test("greets", () => { ${SHOW} expect(hello).toContain("Bun"); });`,
    },
  },
  "Deno": {
    command: "deno test --allow-env --allow-read=.",
    commandAfter: "deno task test",
    files: {
      "deno.json": json({ tasks: { dev: "deno run --watch main.ts" } }),
      "package.json": "{}",
      "main.ts": "export const add = (a: number, b: number) => a + b;",
      "main_test.ts": `import { add } from "./main.ts";
const process = { env: Deno.env.toObject() };
Deno.test(function addTest() { ${SHOW} if (add(2, 3) !== 5) throw new Error("wrong"); });`,
    },
  },
};

for (const [name, { command, commandAfter = command, files }] of Object.entries(STARTERS)) {
  test(`a starter of ${name} passes before and after init, and sees a new variable`, async () => {
    const made = project({ ...ENV, ...files });
    const seen = async (line) =>
      (await made.ok(line)).output.match(/^\s*SAW .*|testenv: .*/gm).map((line) => line.trim());
    const before = await seen(command), { stdout } = await made.ok("testenv init");
    assert.match(stdout, /Nothing is left to do/);
    made.write("testenv.toml", `${made.read("testenv.toml")}ADDED = "yes"\n`);
    assert.deepEqual(await seen(commandAfter), before.map((line) => line.replace("SAW undefined", "SAW yes")));
  });
}
