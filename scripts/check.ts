// The checks, the quick ones first. With --quick, only those. With --packed, only the runners and the command. With
// --wide, the other runtimes and versions, the frameworks and the ways to install. With --coverage, what the unit tests miss.
import fs from "node:fs";
import process from "node:process";
import denoConfig from "../deno.json" with { type: "json" };
import { bins, installPacked } from "./packed.ts";
import { step } from "./step.ts";

// These need the packed package, or hold no tests.
const NOT_UNITS = ["cases", "docs", "package", "runners", "support", "tools", "wide"];
const UNIT_FOLDERS = fs.readdirSync("tests", { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && !NOT_UNITS.includes(entry.name))
  .map(({ name }) => `./tests/${name}/`);
const UNITS = UNIT_FOLDERS.join(" ");
const UNIT_FILES = UNIT_FOLDERS.map((folder) => `"${folder}*.test.ts"`).join(" ");
const PUBLIC_ENTRY_POINTS = Object.entries(denoConfig.exports)
  .filter(([name]) => name !== "./internal").map(([, source]) => source).join(" ");

/** A test of the oldest or the newest version of a runtime or a runner says so in its name. */
const OTHER_VERSIONS = "oldest|newest";
const WITH_REAL_PROGRAMS = '"tests/runners/*.test.ts" "tests/package/*.test.ts" "tests/docs/*.test.ts"';

/** Installs the packed package beside `sets` of tools, and gives the function that runs tests on it. */
function testerFor(sets?: string[]): (filesAndFlags: string) => void {
  const home = installPacked(sets);
  process.on("exit", () => fs.rmSync(home, { recursive: true, force: true }));
  const env = { ...process.env, PACKED_HOME: home };
  const command = `"${bins.newestNode}" --test --test-concurrency=2 --test-timeout=600000 --test-reporter=spec`;
  return (filesAndFlags) => step(`${command} ${filesAndFlags}`, { env });
}

function testCurrentVersions(files: string): void {
  testerFor(["current"])(`--test-skip-pattern="${OTHER_VERSIONS}" ${files}`);
}

if (process.argv.includes("--packed")) {
  testCurrentVersions('"tests/runners/*.test.ts" "tests/package/*.test.ts"');
  process.exit(0);
}

if (process.argv.includes("--wide")) {
  step(`bun test --dots --timeout 60000 ${UNITS}`);
  step(`"${bins.newestNode}" --test --test-reporter=dot ${UNIT_FILES}`);
  const test = testerFor();
  test(`--test-name-pattern="${OTHER_VERSIONS}" ${WITH_REAL_PROGRAMS}`);
  test('"tests/wide/*.test.ts"');
  process.exit(0);
}

if (process.argv.includes("--coverage")) {
  step(
    `deno test --quiet --allow-all --no-check --reporter=dot --clean --coverage=coverage --coverage-raw-data-only ${UNITS}`,
  );
  step("deno coverage coverage --include=/src/");
  step("deno coverage coverage --include=/src/ --html");
  process.exit(0);
}

step("deno fmt --check");
step("deno lint");
step("deno check --quiet mod.ts src npm/*.ts scripts examples");
step(`deno test --quiet --allow-all --no-check --reporter=dot ${UNITS}`);
if (process.argv.includes("--quick")) process.exit(0);

step(`deno doc --lint ${PUBLIC_ENTRY_POINTS} src/cli/main.ts`);
step("deno test --quiet --allow-env --allow-read --doc --reporter=dot mod.ts src/*/*.ts src/runners/*/*.ts", {
  env: { ...process.env, TESTENV_CONFIG: "tests/support/empty.toml" },
});
testCurrentVersions(WITH_REAL_PROGRAMS);
