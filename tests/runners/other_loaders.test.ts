// What a runner, a framework or a module loads from .env files must not undo the config.
import path from "node:path";
import { checkout } from "../../scripts/packed.ts";
import { sees, SIX, under, versionsOf, vitestConfig } from "../support/runners.ts";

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

const RELOADED = {
  ".env.shared": 'PAYMENTS="made-up" # live\nAWS_ID=1\nAWS_REGION=eu\nOWN=file\nBY_HOOK=1',
  "testenv.toml": `PAYMENTS = { unset = true }\nOWN = { unset = true }\nBY_HOOK = { unset = true }
"AWS_*" = { unset = true }\nAWS_REGION = "eu"`,
};
const RELOADS = `require("dotenv").config({ path: ".env.shared", quiet: true });
process.env.OWN = "mine"; delete process.env.BY_HOOK;
let inHook = process.env.PAYMENTS && "never ran";
beforeAll?.(() => { inHook = process.env.PAYMENTS; process.env.BY_HOOK = "1"; });
test("hook", () => beforeAll && assert.equal([inHook, process.env.BY_HOOK].join(), ",1"));
${sees({ PAYMENTS: null, AWS_ID: null, AWS_REGION: "eu", OWN: "mine" })}`;

under([...versionsOf(...SIX), "bun --isolate"], "a module's dotenv.config() brings nothing back", {
  files: RELOADED,
  tests: { a: RELOADS, b: RELOADS },
  warns: [/\.env\.shared: PAYMENTS .*PAYMENTS = ""/, /AWS_ID/],
  hides: [/made-up/],
});

under(SIX, "the fix that the warning names works", {
  files: { ".env": "PAYMENTS=made-up", "testenv.toml": 'PAYMENTS = ""' },
  tests: { a: `require("dotenv").config({ quiet: true }); ${sees({ PAYMENTS: "" })}` },
  command: "BUN_OPTIONS=--no-env-file RUN",
});

under(["jest", "vitest forks"], "@nestjs/config brings nothing back", {
  files: { ".env": "PAYMENTS=made-up", "testenv.toml": "PAYMENTS = { unset = true }" },
  tests: {
    a: `require("reflect-metadata"); require("@nestjs/config").ConfigModule.forRoot(); ${sees({ PAYMENTS: null })}`,
  },
  warns: [/PAYMENTS/],
});

under(["node:test"], "inherit alone takes nothing away from a module that loads a file", {
  files: { ".env": "MINE=1", "testenv.toml": "inherit = []" },
  tests: { a: `require("dotenv").config({ quiet: true }); ${sees({ MINE: "1" })}` },
  warns: [/has loaded MINE from an env file/],
});

under(versionsOf("jest"), "what dotenv brings back in a global setup is unset again", {
  files: {
    "testenv.toml": "KEY = { unset = true }\nOWN = { unset = true }",
    ".env": "KEY=made-up",
    "global.cjs": 'module.exports = () => { require("dotenv").config({ quiet: true }); process.env.OWN = "1"; };',
  },
  tests: { a: sees({ KEY: null, OWN: "1" }) },
  command: "RUN --globalSetup ./global.cjs",
  warns: [/KEY came back/],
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
