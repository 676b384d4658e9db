// What a runner, a framework or a module loads from .env files must not undo the config.
import path from "node:path";
import { checkout } from "../../scripts/packed.ts";
import { sees, under, versionsOf, vitestConfig } from "../support/runners.ts";

const VITEST = versionsOf("vitest forks");
const SETUP_FILES_ALONE = vitestConfig({ setupFiles: ["@testenv/core/setup"] }, "");

for (
  const [how, wiring, runners] of [["the plugin", {}, [...VITEST, "vitest threads"]], [
    "setupFiles",
    SETUP_FILES_ALONE,
    VITEST,
  ]]
) {
  const config = `VITE_LIVE = { unset = true }\n"VITE_AWS_*" = { unset = true }
VITE_KEPT = { value = "config", skip_if_set = true }\nBUILT = { value = "{VITE_LEFT:-none}", transform = true }`;
  const wanted = { VITE_LIVE: null, VITE_AWS_ID: null, VITE_KEPT: "config", BUILT: "none", VITE_LEFT: "1" };
  under(runners, `what Vite loads does not count as set, with ${how}`, {
    files: {
      ...wiring,
      ".env": "VITE_LIVE=1\nVITE_AWS_ID=1\nVITE_KEPT=file",
      ".env.test": "VITE_LEFT=1",
      "testenv.toml": config,
      "b/testenv.toml": config,
      "c/testenv.toml": "inherit = []",
    },
    tests: {
      a: `assert.equal(import.meta.env.VITE_LIVE, undefined); ${sees(wanted)}`,
      "b/a": sees(wanted),
      "c/a": sees({ VITE_LEFT: null, MODE: "test" }),
    },
  });

  const kept = 'BASE_URL = { required = true }\nAPI = { value = "{BASE_URL}/api", transform = true }';
  under(runners, `Vitest's own variables replace none that the config keeps, with ${how}`, {
    files: { ...wiring, "testenv.toml": 'MODE = { value = "x", skip_if_set = true }', "b/testenv.toml": kept },
    env: { BASE_URL: "http://u:p@shell", MODE: "shell" },
    tests: {
      a: sees({ MODE: "shell", BASE_URL: "/" }),
      "b/a": sees({ BASE_URL: "http://u:p@shell", API: "http://u:p@shell/api" }),
    },
  });

  const test = {
    env: { LEVEL: "runner", SAME: "1", NEEDED: "1", GONE: "1" },
    ...how === "setupFiles" && { setupFiles: ["@testenv/core/setup"] },
  };
  const seen = sees({ LEVEL: "runner", NEEDED: "1", GONE: "1" });
  under(VITEST, `test.env wins, with a warning where it contradicts the config, with ${how}`, {
    files: {
      ...vitestConfig(test, how === "setupFiles" ? "" : undefined),
      "testenv.toml": 'inherit = []\nLEVEL = "config"\nSAME = 1\nNEEDED = { required = true }\nGONE = { unset = true }',
    },
    tests: { a: seen, b: seen },
    warns: [/testenv.toml:2: .*test\.env.*LEVEL/, /testenv.toml:5: .*GONE/],
  });
}

under(VITEST, "createVitest() is Vitest too", {
  files: {
    "testenv.toml": 'A = "1"',
    "start.mjs": `import { createVitest } from "vitest/node";
const vitest = await createVitest("test", { watch: false }); await vitest.start(); await vitest.close();`,
  },
  tests: { a: sees({ A: "1" }) },
  command: "node start.mjs",
  shows: [/1 passed/],
});

for (
  const config of [
    "withTestenv(next(base))",
    "next(withTestenv(base))",
    'next({ setupFiles: ["@testenv/core/setup"] })',
  ]
) {
  const entries = 'DB = { value = "test", skip_if_set = true }\nLIVE = { unset = true }\n"AWS_*" = { unset = true }';
  const wanted = sees({ DB: "test", LIVE: null, AWS_ID: null, LEFT: "1" });
  under(["jest"], `what next/jest loads does not count as set: ${config}`, {
    files: {
      "jest.config.cjs":
        `const { withTestenv } = require("@testenv/core/jest"), next = require("next/jest")({ dir: "./" });
const base = { globalSetup: "./global.cjs" };
module.exports = async () => ({ ...await ${config}(), testRegex: "test.cjs$" });`,
      "global.cjs": 'module.exports = () => require("node:assert").equal(process.env.LIVE, undefined);',
      "pages/index.js": "",
      ".env": "DB=dev\nLIVE=1\nAWS_ID=1\nLEFT=1",
      "testenv.toml": entries,
      "b/testenv.toml": entries,
    },
    tests: { a: wanted, "b/a": wanted },
    command: "PARALLEL",
  });
}

under(versionsOf("bun"), "Bun's .env.test does not count as set under any NODE_ENV", {
  files: { ".env.test": "LEVEL=file", "testenv.toml": 'LEVEL = { value = "config", skip_if_set = true }' },
  env: { NODE_ENV: "development" },
  tests: { a: sees({ LEVEL: "config" }) },
});

for (const order of ["plugins, test", "test, plugins"]) {
  const parts = {
    plugins: "plugins: [testenv()]",
    test: 'test: { env: { ...loadEnv("test", ".", ""), OWN: "runner" } }',
  };
  under(VITEST, `an entry of test.env that repeats the shell or a file counts as that [${order}]`, {
    files: {
      "vitest.config.mjs": `import testenv from "@testenv/core/vitest"; import { createRequire } from "node:module";
const { loadEnv } = await import(createRequire(import.meta.resolve("vitest")).resolve("vite").replace("index.cjs", "dist/node/index.js"));
export default { ${order.split(", ").map((key) => parts[key]).join(", ")} };`,
      ".env": "NAME=dev\nURL=pg://h/${NAME}\nPAY=live\nLIVE=pg://live.invalid\nLEFT=1\nOWN=file",
      "testenv.toml":
        `NAME = "test"\nPAY = { unset = true }\nLIVE = { hosts = "localhost" }\nSHELL_KEY = { unset = true }
REGION = "test"\nDB = { value = "db{TESTENV_WORKER_ID}", transform = true }`,
    },
    env: { SHELL_KEY: "made-up", REGION: "shell", FREE: "shell" },
    tests: Object.fromEntries(["a", "b"].map((name) => [
      name,
      `${sees({ NAME: "test", URL: "pg://h/test", PAY: null, LIVE: null, LEFT: "1", OWN: "runner" })}
${sees({ SHELL_KEY: null, REGION: "test", FREE: "shell" })}
test("id", () => assert.equal(process.env.DB, "db" + process.env.VITEST_POOL_ID));`,
    ])),
    command: "PARALLEL",
  });
}

under(["vitest forks", "vitest forks, newest"], "a project that is listed by its path gets its own config", {
  files: {
    ...vitestConfig({ projects: ["api"] }),
    "testenv.toml": "",
    "api/vitest.config.mjs": 'export default { test: { env: { OWN: "runner" } } };',
    "api/testenv.toml": 'DB = "test"\nVITE_KEY = { unset = true }',
    "api/.env": "VITE_KEY=live",
  },
  env: { DB: "live" },
  tests: { "api/a": sees({ DB: "test", VITE_KEY: null, OWN: "runner" }) },
});

under(["vitest forks, oldest"], "a project that a workspace file lists by its path gets its own config", {
  files: {
    "vitest.workspace.json": '["api"]',
    "testenv.toml": "",
    "api/vitest.config.mjs": "export default {};",
    "api/testenv.toml": 'DB = "test"',
  },
  env: { DB: "live" },
  tests: { "api/a": sees({ DB: "test" }) },
});

under([...versionsOf("bun"), "bun --isolate"], "what Bun has loaded follows the config, and the report names it", {
  files: {
    ".env": "NAME=dev\nURL=pg://localhost/${NAME}\nLINK=$URL?a\nLIVE=pg://live.invalid\nLEFT=1",
    "testenv.toml": 'NAME = "test"\nLIVE = { hosts = "localhost" }',
  },
  env: { TESTENV_VERBOSE: "1" },
  tests: Object.fromEntries(["a", "b"].map((name) => [
    name,
    sees({ URL: "pg://localhost/test", LINK: "pg://localhost/test?a", LIVE: null, LEFT: "1" }),
  ])),
  shows: [/HIDE {2}LIVE {2}\(other loaders do not see \.env:4\)/, /LEAVE LEFT {2}\(loaded earlier from \.env\)/],
});

const VITEST_ON_BUN = `bun --bun ${path.join(checkout, "tests/tools/current/node_modules/vitest/vitest.mjs")} run`;
for (const config of ["inherit = []", "GONE = { unset = true }", '"GO*" = { unset = true }']) {
  const tests = { a: sees({ GONE: null }), b: sees({ GONE: null }) };
  under(["vitest forks", "vitest forks, no isolation", "vitest threads"], `Bun's loading does not undo ${config}`, {
    files: { "testenv.toml": config, ".env": "GONE=made-up" },
    tests,
    command: `${VITEST_ON_BUN} --maxWorkers=1`,
  });
}
