import { TestEnvError, withoutStack } from "../base/error.ts";
import type { Host } from "../host/host.ts";
import type { RunnerContext } from "../run/context.ts";
import { isDenoTest } from "./deno/is_test.ts";
import { printPastReporter } from "./deno/past_reporter.ts";

/** Runs a step. If it meets bad input, this shows the error with no stack, and sees to it that no test runs. */
export function stopOnBadInput<T>(
  host: Host,
  { throwsOnError, reportError, onStop }: Pick<RunnerContext, "throwsOnError" | "reportError"> & { onStop?(): void },
  step: () => T,
): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof TestEnvError)) throw error;
    onStop?.();
    if (throwsOnError) throw withoutStack(new TestEnvError(`testenv: ${error.message}`));
    const text = `testenv: error: ${error.message}`;
    host.print("stderr", `${text}\n`);
    reportError?.(text);
    // This is not left to the adapter, which can fail itself for want of a permission.
    if (isDenoTest()) printPastReporter(host, text);
    return host.exit(1);
  }
}
