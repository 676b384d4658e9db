import { lateScopeCheck } from "../apply/read_at_start.ts";
import type { Restorable } from "../base/disposable.ts";
import { currentHost } from "../host/current.ts";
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
 * @throws {TestEnvError} For a `TZ` or `HOME` that cannot take effect, as in a thread. Nothing is changed then.
 */
export function stubEnv(values: Readonly<Record<string, string | undefined>>): Restorable {
  const changes = toChanges(values);
  const host = currentHost();
  const findLate = lateScopeCheck(host, changes);
  const scope = openScope(host, changes);
  const error = findLate();
  if (!error) return scope;
  scope.restore();
  throw error;
}
