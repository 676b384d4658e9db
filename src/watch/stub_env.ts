import type { Restorable } from "../base/disposable.ts";
import { checkVariable } from "../base/limits.ts";
import { currentHost } from "../host/current.ts";
import { openScope } from "./scope.ts";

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
  const changes = new Map<string, string | undefined>();
  for (const [name, value] of Object.entries(values)) {
    // Callers without types pass numbers and null.
    const text = value === undefined || value === null ? undefined : String(value);
    checkVariable(name, text ?? "");
    changes.set(name, text);
  }
  return openScope(currentHost(), changes);
}
