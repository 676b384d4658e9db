import type { Restorable } from "../base/disposable.ts";
import { currentHost } from "../host/current.ts";
import { inheritedRun } from "../run/run.ts";
import { warnOnce } from "../run/warn_once.ts";
import { lateAmong, lateWarnings } from "./read_at_start.ts";
import { openScope, toChanges } from "./scope.ts";

/**
 * Sets and unsets variables until the end of a `using` block, or until `restore()`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import process from "node:process";
 * import { stubEnv } from "@testenv/core";
 *
 * {
 *   using _ = stubEnv({ MODE: "offline", HTTP_PROXY: undefined });
 *   assert.equal(process.env.MODE, "offline");
 * }
 * assert.equal(process.env.MODE, undefined);
 * ```
 *
 * @param values New values by name. `undefined` unsets.
 * @returns What puts the old values back.
 */
export function stubEnv(values: Readonly<Record<string, string | undefined>>): Restorable {
  const changes = toChanges(values);
  const host = currentHost();
  const late = lateAmong(host, changes).filter((name) => name === "TZ" || name === "HOME");
  const scope = openScope(host, changes);
  const wayOut = host.isThread
    ? "Run this test in a process, or set it in the config and start the tests with `testenv --`."
    : "Set it in the config, and start the tests with `testenv --`.";
  for (const warning of lateWarnings(host, late, wayOut)) warnOnce(host, { run: inheritedRun(host) }, warning);
  return scope;
}
