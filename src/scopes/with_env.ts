import { whileRunning } from "../base/disposable.ts";
import { sharedState } from "../base/shared_state.ts";
import { builtin } from "../host/builtin.ts";
import { currentHost } from "../host/current.ts";
import { nameKey } from "../host/host.ts";
import { isolateEnv } from "./isolate_env.ts";
import { currentLayer, type Layer } from "./layer.ts";
import { stubEnv } from "./stub_env.ts";

/** A call of `withEnv` that has written to the environment, or to a layer of it. */
interface Call {
  readonly layer: Layer | undefined;
  readonly keys: readonly string[];
}

interface Calls {
  readonly open: Set<Call>;
  /** Those that the running code is inside of. */
  readonly around: import("node:async_hooks").AsyncLocalStorage<readonly Call[]>;
}

function allCalls(): Calls {
  return sharedState(
    "withEnv",
    () => ({ open: new Set(), around: new (builtin("node:async_hooks").AsyncLocalStorage)() }),
  );
}

/**
 * Sets and unsets variables for one call. They are put back when it returns or throws, or when its promise settles.
 * If a call beside this one holds one of the same variables, it acts as `isolateEnv`, so that each sees its own value.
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
  const { open, around } = allCalls();
  const outer = around.getStore() ?? [];
  const call: Call = { layer: currentLayer(), keys: Object.keys(values).map(nameKey(currentHost().platform)) };
  const beside = [...open].filter((other) => other.layer === call.layer && !outer.includes(other));
  if (beside.some(({ keys }) => keys.some((key) => call.keys.includes(key)))) return isolateEnv(values, run);

  const scope = stubEnv(values);
  open.add(call);
  return whileRunning(() => around.run([...outer, call], run), () => {
    open.delete(call);
    scope.restore();
  });
}
