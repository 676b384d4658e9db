import { TestEnvError, withoutStack } from "../base/error.ts";
import type { Host } from "../host/host.ts";
import type { RunnerContext } from "../run/context.ts";

/** Runs a step. If it meets bad input, this shows the error with no stack, and sees to it that no test runs. */
export function stopOnBadInput<T>(
  host: Host,
  { throwsOnError }: Pick<RunnerContext, "throwsOnError">,
  step: () => T,
): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof TestEnvError)) throw error;
    if (throwsOnError) throw withoutStack(new TestEnvError(`testenv: ${error.message}`));
    host.print("stderr", `testenv: error: ${error.message}\n`);
    return host.exit(1);
  }
}
