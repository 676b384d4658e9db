// Puts the view in every place where code finds the environment, as far as the runtime allows.
// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { sharedState } from "../base/shared_state.ts";
import { realProcess, syncExports } from "../host/builtin.ts";
import { patchBunSpawn } from "../host/bun_spawn.ts";
import { type Host, nameKey } from "../host/host.ts";
import { behindView } from "../host/process_env.ts";
import { IS_BUN, IS_DENO } from "../host/runtime.ts";
import { watching } from "../host/watcher.ts";
import { keptByWorker } from "../host/worker_memory.ts";
import { patchStructuredClone } from "./clone_views.ts";
import { installViewOnDeno } from "./deno_view.ts";
import { viewOf, views } from "./view.ts";
import { weakStandIn } from "./weak_stand_in.ts";

/** Patches `process.env`, which has no other way to show each async context its own values, or to tell of a read. */
function patchProcessEnv(host: Host): void {
  const key = nameKey(host.platform);
  host.envObject.set(viewOf(process.env, key));
  syncExports();
  if (!host.outerEnv) return;

  // Child processes take the real environment. All else that reads it is the runner's own business.
  const real = realProcess();
  // Without workers, the main process has a view of its own. A proxy over that would pass the sandbox's reads on to it.
  const realEnv = keptByWorker("real environment", () => behindView(real.env));
  const view = viewOf(realEnv, key, { watcher: { list: () => watching.watcher?.spawn(true) } });
  real.env = weakStandIn(view, realEnv);
}

/** It can be called again, and then covers a `process.env` that a test has replaced since. */
export function installView(host: Host): void {
  const once = sharedState("view", () => ({ isInstalled: false }));
  if (!once.isInstalled) {
    once.isInstalled = true;
    if (IS_DENO) installViewOnDeno(host);
    else patchStructuredClone();
    if (IS_BUN) patchBunSpawn("every variable");
  }
  if (!IS_DENO && !views().has(process.env)) patchProcessEnv(host);
}
