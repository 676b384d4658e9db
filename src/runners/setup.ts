/**
 * Applies the nearest config as soon as it is imported. On bad input it prints the error and no test runs.
 *
 * Import it first in a Deno test, or pass it to `deno test --preload`, `node --import`, `mocha --require` or
 * `setupFiles`.
 *
 * @example
 * ```ts
 * import "@testenv/core/setup";
 * ```
 *
 * @module
 */

import { currentHost } from "../host/current.ts";
import { detectPlace } from "./list.ts";
import { mochaRootHooks } from "./mocha.ts";
import { runSetup } from "./run_setup.ts";

function run(): void {
  const host = currentHost();
  runSetup(host, detectPlace(host, run));
}
run();

/**
 * What `mocha --require` takes the leak guard from. There is nothing to call.
 *
 * @example
 * ```ts
 * // In a setup file of your own, so that Mocha still finds it:
 * export { mochaHooks } from "@testenv/core/setup";
 * ```
 */
export const mochaHooks: object | undefined = mochaRootHooks();
