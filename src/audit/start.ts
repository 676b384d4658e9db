import { sharedState } from "../base/shared_state.ts";
import { builtin, outsideSandbox } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { IS_BUN, IS_DENO } from "../host/runtime.ts";
import { unwatched, watching } from "../host/watcher.ts";
import type { Load } from "../load/types.ts";
import type { Run } from "../run/run.ts";
import { installView } from "../scopes/install_view.ts";
import { weakStandIn } from "../scopes/weak_stand_in.ts";
import { logWrittenUses, watchMissingNames } from "./bun_env.ts";
import { callerFinder } from "./caller.ts";
import { describeConfig, openLog, type SetupLine } from "./log.ts";
import { Recorder, type Recording } from "./recorder.ts";

const LISTENER: unique symbol = Symbol.for("testenv.audit.threads");

/** Node tells of each new thread on this channel. It outlives a test file, so the earlier file's listener has to go. */
function watchThreads(host: Host, recorder: Recorder): void {
  const channels = builtin("node:diagnostics_channel") as typeof import("node:diagnostics_channel");
  const channel: ReturnType<typeof channels.channel> & { [LISTENER]?: () => void } = channels.channel("worker_threads");
  const earlier = channel[LISTENER];
  if (earlier) channels.unsubscribe("worker_threads", earlier);
  const listener = (): void => recorder.thread();
  channel[LISTENER] = host.outerEnv ? weakStandIn(listener, outsideSandbox("() => {}")) : listener;
  channels.subscribe("worker_threads", channel[LISTENER]);
}

/**
 * Starts to record what is read in this process, once the setup has applied the config. `loaded` is given where this setup
 * worked the config out.
 */
export function startAudit(
  host: Host,
  run: Run,
  setup: Omit<SetupLine, "kind">,
  loaded: Load | undefined,
  where: Pick<Recording, "isMain" | "setByRunner" | "setByConfig"> & { readonly runnerPackages: readonly string[] },
): void {
  const { config } = setup;
  const { isMain } = where;
  const log = sharedState("audit log", () => openLog(host, run));
  if (loaded) log(describeConfig(loaded));
  if (!isMain) log({ kind: "setup", ...setup });
  const recording = { ...where, config, log, caller: callerFinder(host, where.runnerPackages) };
  watching.watcher = undefined;
  const recorder = new Recorder(host, recording);
  installView(host);
  if (!IS_BUN && !IS_DENO && !isMain) watchThreads(host, recorder);
  if (IS_BUN) {
    const atStart = host.env.snapshot();
    watchMissingNames();
    const scan = (): void => unwatched(() => logWrittenUses(host, recording, atStart));
    host.onExit(scan);
    try {
      (builtin("bun:test") as { afterAll(hook: () => void): void }).afterAll(scan);
    } catch {
      // Outside `bun test` there is an exit event.
    }
  }
  watching.watcher = recorder;
}
