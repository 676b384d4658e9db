import { type Restorable, restorable } from "../base/disposable.ts";
import { currentHost } from "../host/current.ts";
import type { Host } from "../host/host.ts";
import type { ResolveOptions } from "../load/flags.ts";
import type { Resolution } from "../report/resolution.ts";
import { RunFolder } from "../run/run_folder.ts";
import { openScope } from "../watch/scope.ts";
import { planFor, prepare } from "./plan.ts";

export function loadInto(host: Host, options: ResolveOptions): Resolution & Restorable {
  const plan = planFor(host, options);
  const { changes, resolution } = plan;
  if (options.once || plan.rules.tempDirs.length > 0) prepare(host, plan);
  // Taken now, because afterwards the environment has the new values.
  const before = new Map(Array.from(changes.keys(), (name) => [name, resolution.inherited(name)]));
  const inherited: Resolution["inherited"] = (name) => before.has(name) ? before.get(name) : resolution.inherited(name);
  const scope = openScope(host, changes);
  const restore = (): void => {
    scope.restore();
    // With `once`, the folders may be those of a run that goes on.
    if (!options.once && plan.rules.tempDirs.length > 0) new RunFolder(host, plan.context.run).remove();
  };
  return { ...resolution, inherited, ...restorable(restore) };
}

/**
 * Finds the config and applies it to the environment. If anything fails, nothing is changed. It prints nothing: the
 * warnings are in what it returns.
 *
 * @example
 * ```ts
 * import { loadEnv } from "@testenv/core";
 *
 * {
 *   using loaded = loadEnv({ profile: "test" });
 *   console.log(`${loaded.actions.length} steps hold until the end of this block`);
 * }
 * ```
 *
 * @param options Which config, env files and profile.
 * @returns The actions and the warnings, and `restore()`.
 * @throws {TestEnvError} When the config or an env file is bad.
 */
export function loadEnv(options: ResolveOptions = {}): Resolution & Restorable {
  return loadInto(currentHost(), options);
}
