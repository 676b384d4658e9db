import { whileRunning } from "../base/disposable.ts";
import { stubEnv } from "./stub_env.ts";

/**
 * Sets and unsets variables for one call. They are put back when it returns or throws, or when its promise settles.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import process from "node:process";
 * import { withEnv } from "@testenv/core";
 *
 * assert.equal(withEnv({ MODE: "offline" }, () => process.env.MODE), "offline");
 * assert.equal(process.env.MODE, undefined);
 * ```
 *
 * @typeParam T What `run` returns.
 * @param values New values by name. `undefined` unsets.
 * @param run The call.
 * @returns What `run` returns.
 * @throws {TestEnvError} For a `TZ` or `HOME` that cannot take effect, as in a thread. `run` is not called then.
 */
export function withEnv<T>(values: Readonly<Record<string, string | undefined>>, run: () => T): T {
  return whileRunning(run, stubEnv(values).restore);
}
