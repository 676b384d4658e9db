import { type Restorable, restorable } from "../base/disposable.ts";
import { currentHost } from "../host/current.ts";
import type { Host } from "../host/host.ts";
import type { ResolveOptions } from "../load/flags.ts";
import type { Resolution } from "../report/resolution.ts";
import { RunFolder } from "../run/run_folder.ts";
import { openScope } from "../scopes/scope.ts";
import { areChildrenShielded, changesForChildren } from "../shield/children.ts";
import { joinShields, raiseShield, shieldedFiles } from "../shield/shield.ts";
import type { Shield } from "../shield/types.ts";
import { type ApiPlan, planFor, prepare } from "./plan.ts";

/** Adds a shield to the one that a setup may have raised. It gives the function that takes it away again. */
function shieldForNow(host: Host, shield: Shield | undefined): () => void {
  if (!shield) return () => {};
  const earlier = shieldedFiles();
  const both = joinShields({ files: earlier, reachesChildren: areChildrenShielded(host) }, shield);
  const scope = openScope(host, changesForChildren(host, both));
  const mendWrites = raiseShield(host, both);
  return () => {
    mendWrites?.();
    raiseShield(host, { files: earlier });
    scope.restore();
  };
}

/** Applies a plan to the environment, and gives the way back. */
function applyPlan(host: Host, plan: ApiPlan, { once }: ResolveOptions): Resolution & Restorable {
  const { changes, resolution } = plan;
  if (once || plan.rules.tempDirs.length > 0) prepare(host, plan);
  // Taken now, because afterwards the environment has the new values.
  const before = new Map(Array.from(changes.keys(), (name) => [name, resolution.inherited(name)]));
  const inherited: Resolution["inherited"] = (name) => before.has(name) ? before.get(name) : resolution.inherited(name);
  const scope = openScope(host, changes);
  const restore = (): void => {
    scope.restore();
    // With `once`, the folders may be those of a run that goes on.
    if (!once && plan.rules.tempDirs.length > 0) new RunFolder(host, plan.context.run).remove();
  };
  return { ...resolution, inherited, ...restorable(restore) };
}

/** A load that shields no file, and so needs no real ones. */
export function loadInto(host: Host, options: ResolveOptions): Resolution & Restorable {
  return applyPlan(host, planFor(host, options), options);
}

/**
 * Finds the config and applies it to the environment. If anything fails, nothing is changed. It prints nothing: the
 * warnings are in what it returns. Until it is restored, a loader such as dotenv cannot undo it.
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
  const host = currentHost();
  const plan = planFor(host, options);
  const loaded = applyPlan(host, plan, options);
  const lowerShield = shieldForNow(host, plan.rules.shield);
  function restore(): void {
    lowerShield();
    loaded.restore();
  }
  return { ...loaded, ...restorable(restore) };
}
