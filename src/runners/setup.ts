/**
 * Applies the nearest config as soon as it is imported. On bad input it prints the error and no test runs.
 *
 * Import it first in a Deno test, or pass it to `deno test --preload`, `node --require`, `mocha --require` or
 * `setupFiles`.
 *
 * @example
 * ```ts
 * import "@testenv/core/setup";
 * ```
 *
 * @module
 */

import { startSetup } from "./start.ts";

/**
 * What `mocha --require` takes its hooks from. There is nothing to call.
 *
 * @example
 * ```ts
 * // In a setup file of your own, so that Mocha still finds it:
 * export { mochaHooks } from "@testenv/core/setup";
 * ```
 */
export const mochaHooks: object | undefined = startSetup(import.meta.filename);
