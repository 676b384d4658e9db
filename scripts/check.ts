// Every check, the quick ones first. With --quick, only those; with --packed, only the runners and the command.
// With --coverage, it shows what the unit tests miss.
import fs from "node:fs";
import process from "node:process";
import denoConfig from "../deno.json" with { type: "json" };
import { bins, installPacked } from "./packed.ts";
import { step } from "./step.ts";

// These need the packed package, or hold no tests.
const NOT_UNITS = ["cases", "docs", "package", "runners", "support", "tools"];
const UNITS = fs.readdirSync("tests", { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && !NOT_UNITS.includes(entry.name))
  .map(({ name }) => `./tests/${name}/`).join(" ");
const PUBLIC_ENTRY_POINTS = Object.entries(denoConfig.exports)
  .filter(([name]) => name !== "./internal").map(([, source]) => source).join(" ");

function testPacked(...patterns: string[]): void {
  const home = installPacked();
  const files = patterns.map((pattern) => `"${pattern}"`).join(" ");
  process.on("exit", () => fs.rmSync(home, { recursive: true, force: true }));
  step(`"${bins.newestNode}" --test --test-concurrency=2 --test-reporter=spec ${files}`, {
    env: { ...process.env, PACKED_HOME: home },
  });
}

if (process.argv.includes("--packed")) {
  testPacked("tests/runners/*.test.ts", "tests/package/*.test.ts");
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
step("deno test --quiet --allow-env --allow-read --doc --reporter=dot mod.ts src/*/*.ts src/runners/*/*.ts");
step(`bun test --dots --timeout 60000 ${UNITS}`);
testPacked("tests/**/*.test.ts");
