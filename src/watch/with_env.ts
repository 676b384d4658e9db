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
 */
export function withEnv<T>(values: Readonly<Record<string, string | undefined>>, run: () => T): T {
  const { restore } = stubEnv(values);
  let waits = false;
  try {
    const result = run();
    waits = typeof (result as PromiseLike<unknown> | undefined)?.then === "function";
    if (!waits) return result;
    // Some promises carry more, such as the `child` of a promisified `exec`.
    const extras = result instanceof Promise ? Object.fromEntries(Object.entries(result)) : {};
    return Object.assign(Promise.resolve(result).finally(restore), extras) as T;
  } finally {
    if (!waits) restore();
  }
}
