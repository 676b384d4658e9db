// init at the root of a workspace, and then the real test command, with the real package manager and no network.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { checkout } from "../../scripts/packed.ts";
import { home, project } from "../support/project.ts";

const json = (value) => JSON.stringify(value, null, 2);
const SHOW = (name) => `console.log("SAW ${name}", String(process.env.ADDED));`;
const nodeTest = (name) => `import { test } from "node:test"; test("t", () => { ${SHOW(name)} });`;
const member = (name, script, files, more) => ({
  [`packages/${name}/package.json`]: json({ name, scripts: { test: script }, ...more }),
  ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`packages/${name}/${file}`, text])),
});
const nodeMember = (name, more) => member(name, "node --test", { "a.test.mjs": nodeTest(name) }, more);
const TARBALL = { "package.tgz": fs.readFileSync(path.join(home, "package.tgz")) };
const dependency = (from) => ({ devDependencies: { "@testenv/core": `file:${from}/package.tgz` } });
const root = (test, more) => ({
  ...TARBALL,
  "package.json": json({
    name: "root",
    private: true,
    workspaces: ["packages/*"],
    scripts: { test },
    ...dependency("."),
    ...more,
  }),
});
const NPM_INSTALL = "npm install --offline --no-audit --no-fund";
const tool = (file) => `#!/bin/sh\nexec node "${path.join(checkout, "tests/tools/newest/node_modules", file)}" "$@"\n`;
const ENV = { TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1", npm_config_update_notifier: "false" };

const WORKSPACES = {
  "npm": {
    files: {
      ...root("npm test --workspaces --if-present"),
      ...nodeMember("a"),
      ...member("b", "mocha", { "test/a.js": `it("t", () => { ${SHOW("b")} });` }),
      ...member("c", "npm run unit", { "a.test.js": `test("t", () => { ${SHOW("c")} });` }, {
        scripts: { test: "tsc -v && npm run unit", unit: "jest" },
      }),
      ...member("d", "vitest run", {
        "a.test.js": `import { test } from "vitest"; test("t", () => { ${SHOW("d")} });`,
      }),
      ...member("docs", undefined, {}),
    },
    sees: ["a", "b", "c", "d"],
  },
  "pnpm": {
    isBare: true,
    install: "pnpm install --offline --store-dir .store",
    testenv: "pnpm exec testenv",
    files: {
      ...root("pnpm -r test", { workspaces: undefined }),
      "pnpm-workspace.yaml": "packages:\n  # ours\n  - 'packages/**'\n  - \"!packages/left-out\"\ncatalog: {}\n",
      ".npmrc": "update-notifier=false\n",
      "bin/pnpm": tool("pnpm/bin/pnpm.cjs"),
      ...nodeMember("a"),
      ...nodeMember("b"),
      ...member("left-out", "tap", {}),
    },
    sees: ["a", "b"],
  },
  "Yarn": {
    isBare: true,
    install: "touch yarn.lock && yarn install",
    testenv: "yarn testenv",
    files: {
      ...root("yarn workspaces foreach --all --exclude root run test"),
      ".yarnrc.yml": "nodeLinker: pnp\nenableNetwork: false\nenableTelemetry: false\nglobalFolder: .store\n",
      "bin/yarn": tool("@yarnpkg/cli-dist/bin/yarn.js"),
      ...nodeMember("a", dependency("../..")),
    },
    sees: ["a"],
  },
  "Bun": {
    install: "bun install",
    files: {
      ...root("bun run --filter '*' test"),
      ...member("a", "bun test", { "a.test.js": `test("t", () => { ${SHOW("a")} });` }),
    },
    sees: ["a"],
  },
  "Deno": {
    install: "true",
    files: {
      "deno.json": json({ workspace: ["./packages/*"], tasks: { test: "deno task --filter '@x/*' test" } }),
      "packages/a/deno.json": json({
        name: "@x/a",
        exports: "./a_test.js",
        tasks: { test: { command: "deno test --allow-env --allow-read=../.." } },
      }),
      "packages/a/a_test.js": `Deno.test("t", () => { ${SHOW("a")} });`,
    },
    sees: ["a"],
  },
  "Deno, with no task": {
    install: "true",
    files: {
      "deno.jsonc": `// mine\n${json({ workspace: ["./a"] })}`,
      "a/deno.json": "{}",
      "a/a_test.js": `Deno.test("t", () => { ${SHOW("a")} });`,
    },
    sees: ["a"],
  },
  "Turborepo": {
    install: `git init -q && ${NPM_INSTALL}`,
    files: {
      ...root("turbo run test", { packageManager: "npm@10.0.0" }),
      ".gitignore": ".turbo\nnode_modules",
      "turbo.json": '{ "tasks": { "test": {} } }',
      ...nodeMember("a"),
    },
    sees: ["a"],
  },
  "Vitest's projects": {
    files: {
      ...root("vitest run", { workspaces: undefined }),
      "vitest.config.mjs": 'export default { test: { projects: ["packages/{a,b}"] } };',
      ...member("a", undefined, { "a.test.js": `import { test } from "vitest"; test("t", () => { ${SHOW("a")} });` }),
      ...member("b", undefined, { "a.test.js": `import { test } from "vitest"; test("t", () => { ${SHOW("b")} });` }),
    },
    sees: ["a", "b"],
  },
  "Jest's projects": {
    files: {
      ...root("jest", { jest: { projects: ["<rootDir>/packages/*"] } }),
      ...member("a", undefined, { "a.test.js": `test("t", () => { ${SHOW("a")} });` }, { jest: {} }),
    },
    sees: ["a"],
  },
};

for (const [name, { files, isBare, install = NPM_INSTALL, testenv = "testenv", sees }] of Object.entries(WORKSPACES)) {
  test(`${name}: after init, every package's tests see the root's config`, async () => {
    const made = project(files, isBare ? null : "current");
    const run = (line, env) =>
      made.ok(`chmod -f +x bin/*; PATH="$PWD/bin:$PATH"; ${line}`, { env: { ...ENV, ...env } });
    const { stdout } = await run(`${install} && ${testenv} init`);
    assert.match(stdout, /Nothing is left to do/);
    assert.doesNotMatch((await run(`${testenv} init`)).stdout, /Wired up|Left to do/);

    const check = /Check it with: (.*)/.exec(stdout)[1];
    const seen = async (env) => [...new Set((await run(check, env)).output.match(/SAW \w \w+/g))].sort();
    const config = made.read("testenv.toml");
    made.write("testenv.toml", `${config}ADDED = "one"\n[testenv.profile.ci]\nADDED = "ci"`);
    assert.deepEqual(await seen(), sees.map((each) => `SAW ${each} one`));
    if (name !== "Turborepo") return;
    assert.deepEqual(await seen({ TESTENV_PROFILE: "ci" }), ["SAW a ci"]);
    made.write("testenv.toml", `${config}ADDED = "edited"`);
    assert.deepEqual(await seen(), ["SAW a edited"]);
  });
}

test("init names each package that it cannot wire, with the line to add", async () => {
  const made = project({
    ...root("npm test --workspaces"),
    ...member("a", "vitest", { "vitest.config.ts": 'export { default } from "@ours/config";' }),
    ...member("b", "vitest", { "vite.config.mts": 'import make from "@ours/config";\nexport default make();' }),
    ...member("c", "tap", {}),
    ...member("d", "testenv -- tap", {}),
    ...member("e", 'echo "Error: no test specified" && exit 1', {}),
    ...member("f", "deno test --allow-read=.", {}),
    "packages/g/package.json": "{",
  });
  const left = (await made.ok("testenv init")).stdout.split("Left to do:\n")[1];
  assert.match(left, /add to packages\/a\/vitest\.config\.ts; packages\/b\/vite\.config\.mts:\n +import testenv/);
  assert.match(left, /`testenv --` before .*"test" of packages\/c/);
  assert.match(left, /of packages\/f:\n +--allow-env --allow-read=\.\.\/\.\. --preload \.\.\/\S+\/setup\.deno\.mjs/);
  assert.match(left, /Mend packages\/g\/package\.json/);
  assert.doesNotMatch(left, /packages\/[de]/);
  assert.equal(made.read("packages/g/package.json"), "{");
});

test("a workspace file of Vitest 2 is wired through the root's config", async () => {
  const made = project({
    "vitest.workspace.json": '["packages/*"]',
    ...member("a", undefined, { "a.test.js": `import { test } from "vitest"; test("t", () => { ${SHOW("a")} });` }),
  }, "oldest");
  assert.match((await made.ok("testenv init")).stdout, /Nothing is left to do/);
  assert.match((await made.ok(`echo 'ADDED = "own"' > packages/a/testenv.toml && vitest run`)).output, /SAW a own/);
});

test("a package with no config of its own is wired whether or not its Vitest looks in the folders above", async () => {
  for (const set of ["current", "newest"]) {
    const made = project({
      ...root("npm test --workspaces"),
      "vitest.config.mjs": "export default {};",
      ...member("a", "vitest run", {
        "a.test.js": `import { test } from "vitest"; test("t", () => { ${SHOW("a")} });`,
      }),
    }, set);
    assert.match(
      (await made.ok(`testenv init && echo 'ADDED = "one"' >> testenv.toml && npm test`)).output,
      /SAW a one/,
    );
  }
});

test("Turborepo is told what an existing config takes from the shell", async () => {
  const made = project({
    ...root("turbo run test"),
    "turbo.json": '{ "globalEnv": ["TESTENV_*"] }',
    "testenv.toml": `env_files = [".env.{TESTENV_PROFILE}"]\nKEY = { required = true }\nA = 1
URL = { value = "{HOST:-h}/{A}", transform = true }
DB = { value = "{DB:-test}", transform = true }`,
  });
  await made.ok("testenv init");
  assert.deepEqual(JSON.parse(made.read("turbo.json")), {
    globalDependencies: ["testenv.toml", ".env.*"],
    globalEnv: ["KEY", "HOST", "DB", "TESTENV_*"],
  });
});

const PNPM_LISTS = {
  "in brackets": 'packages: ["packages/*"]',
  "in brackets over several lines": "packages:\n  [\n    other/*, # none\n    'packages/[ab]',\n  ]\n",
  "by a question mark and a range": "packages:\n  - pack?ges/[!b-z]\n",
  "after a comment": "packages: # ours\n  - packages/*\n",
  "with no indent, after another list":
    "other:\r\n- x\r\npackages:\r\n- packages/{a,b}\r\n\r\nlast:\r\n- '!packages/a'",
  "by a choice": "packages: ['packages/@(a|b)']",
  "in one object": "{ packages: [packages/*] }",
  "through an alias": "all: &all [packages/*]\npackages: *all",
  "with an anchor": "'packages': &all\n  -   'packages/*'  # ours\n",
};
const pnpmProject = (yaml) =>
  project({ ...root("node --test", { workspaces: undefined }), ...nodeMember("a"), "pnpm-workspace.yaml": yaml });
for (const [form, yaml] of Object.entries(PNPM_LISTS)) {
  test(`init finds pnpm's packages ${form}`, async () => {
    const made = pnpmProject(yaml);
    await made.ok("testenv init");
    assert.match(made.read("packages/a/package.json"), /--require @testenv\/core\/setup/);
  });
}

test("init says so when it cannot read pnpm's packages", async () => {
  for (const yaml of ["packages: [packages/*", "packages: *missing"]) {
    const { stdout } = await pnpmProject(yaml).ok("testenv init");
    assert.match(stdout, /Left to do:\n {2}Mend pnpm-workspace\.yaml/);
  }
  assert.match((await pnpmProject("catalog: {}").ok("testenv init")).stdout, /Nothing is left to do/);
});

test("the install line fits the root of a workspace", async () => {
  for (
    const [files, line] of [
      [{ "pnpm-workspace.yaml": "packages: [packages/*]" }, "pnpm add --save-dev --workspace-root @testenv/core"],
      [{ "yarn.lock": "# yarn lockfile v1" }, "yarn add --dev -W @testenv/core"],
      [{ "yarn.lock": "", ".pnp.cjs": "" }, "yarn ./packages/a add --dev @testenv/core"],
      [{ "bun.lock": "" }, "bun add --dev @testenv/core\nCheck it with: bunx @testenv/core"],
    ]
  ) {
    const made = project({ ...root(), ...nodeMember("a"), ...files }, null);
    const { stdout } = await made.ok("../current/node_modules/.bin/testenv init");
    assert.ok(stdout.includes(line), stdout);
  }
});

test('a Deno project with "nodeModulesDir": "auto" can link to a clone', async () => {
  const made = project({
    "deno.json": json({ nodeModulesDir: "auto", links: [checkout], tasks: { test: "deno test -A" } }),
    "a_test.js": `Deno.test("t", () => { ${SHOW("a")} });`,
  }, null);
  made.write("package-lock.json", "{}");
  assert.match(
    (await made.ok("deno run -A jsr:@testenv/cli init")).stdout,
    /Nothing is left to do.\n.*jsr:@testenv.cli/,
  );
  assert.match((await made.ok(`echo 'ADDED = "one"' >> testenv.toml && deno task test`)).output, /SAW a one/);
});

test("a Deno project that installed the tarball with npm gets a task that runs", async () => {
  const made = project({
    ...TARBALL,
    "package.json": json(dependency(".")),
    "deno.json": json({ tasks: { test: "deno test -A" } }),
    "a_test.js": `Deno.test("t", () => { ${SHOW("a")} });`,
  }, null);
  await made.ok(`${NPM_INSTALL} && npx @testenv/core init`, { env: ENV });
  assert.match((await made.ok(`echo 'ADDED = "one"' >> testenv.toml && deno task test`)).output, /SAW a one/);
});
