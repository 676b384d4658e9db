import { builtin } from "../host/builtin.ts";
import { currentHost } from "../host/current.ts";
import { nameKey } from "../host/host.ts";
import { installView } from "./install_view.ts";
import { currentLayer, inLayer, type Layer, layers } from "./layer.ts";
import { toChanges } from "./scope.ts";

/**
 * Sets and unsets variables for one call and for what it starts: promises, timers and child processes. Other code that
 * runs at the same time does not see them, and what the call writes to the environment stays inside it.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import process from "node:process";
 * import { isolateEnv } from "@testenv/core";
 *
 * const later = () => Promise.resolve().then(() => process.env.MODE);
 * const both = Promise.all([isolateEnv({ MODE: "a" }, later), isolateEnv({ MODE: "b" }, later)]);
 * assert.equal(process.env.MODE, undefined);
 * assert.deepEqual(await both, ["a", "b"]);
 * ```
 *
 * @typeParam T What `run` returns.
 * @param values New values by name. `undefined` unsets.
 * @param run The call.
 * @returns What `run` returns.
 * @throws {TestEnvError} For `TZ`, which a process has only one of.
 */
export function isolateEnv<T>(values: Readonly<Record<string, string | undefined>>, run: () => T): T {
  const host = currentHost();
  const key = nameKey(host.platform);
  const changes = toChanges(values, true);
  layers.storage ??= new (builtin("node:async_hooks").AsyncLocalStorage<Layer | undefined>)();
  installView(host);
  const layer: Layer = { parent: currentLayer(), values: new Map(), claims: new Map() };
  for (const [name, value] of changes) layer.values.set(key(name), { name, value });
  return inLayer(layer, run);
}
