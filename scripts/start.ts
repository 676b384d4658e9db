// Prints the report for examples/shop, and runs its tests under Bun, Deno and Node.
import { step } from "./step.ts";

const cwd = "examples/shop";
step("node ../../npm/dist/bin.cjs --verbose", { cwd });
step("bun test --preload @testenv/core/preload", { cwd });
step("deno test --allow-env --allow-read=. --preload ../../src/runners/setup.ts", { cwd });
step("node --require @testenv/core/setup --test --test-reporter=spec", { cwd });
