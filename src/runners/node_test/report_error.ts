// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { builtin } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";

const FAILING_TEST = `require("node:test").test("testenv", () => {
  const error = new Error(process.env.TESTENV_ERROR);
  error.stack = error.message;
  throw error;
});`;

/**
 * The reporters dot and junit drop what a test file's process prints, and show only failed tests. This process cannot
 * report one without going on to run the file. So a short process of its own does, on the same standard output.
 */
export function reportAsFailedTest({ env }: Host, text: string): void {
  try {
    builtin("node:child_process").spawnSync(process.execPath, ["--eval", FAILING_TEST], {
      env: { NODE_TEST_CONTEXT: env.get("NODE_TEST_CONTEXT") ?? "child-v8", TESTENV_ERROR: text },
      stdio: ["ignore", "inherit", "ignore"],
    });
  } catch {
    // Node's permissions allow no child process.
  }
}
