// Runs the readers' properties for long, with a new seed. `npm run fuzz -- SECONDS [SEED]` is the time for each.
import process from "node:process";
import fc from "fast-check";
import { PROPERTIES } from "./support/reader_properties.ts";
import { SHIELD_PROPERTIES } from "./support/shield_properties.ts";

const seconds = Number(process.argv[2] ?? 30);
const seed = Number(process.argv[3] ?? Date.now() % 2 ** 31);
console.log(`seed ${seed}`);
for (const [name, property] of Object.entries({ ...PROPERTIES, ...SHIELD_PROPERTIES })) {
  const result = fc.check(property, {
    seed,
    numRuns: Number.MAX_SAFE_INTEGER,
    interruptAfterTimeLimit: seconds * 1000,
  });
  console.log(`${result.failed ? "FAIL" : "ok  "} ${name} (${result.numRuns} runs)`);
  if (!result.failed) continue;
  console.log(JSON.stringify(result.counterexample), String(result.errorInstance));
  process.exitCode = 1;
}
