import { currentHost } from "../host/current.ts";
import type { Changes, Host } from "../host/host.ts";
import type { ResolveOptions } from "../load/flags.ts";
import { load } from "../load/load.ts";
import { toResolution } from "../load/to_resolution.ts";
import { loadOnce } from "../once/load_once.ts";
import { type Note, withNote } from "../once/note.ts";
import { ownRun, type Run } from "../once/run.ts";
import type { Resolution } from "../report/resolution.ts";
import { anyWorkerId, sparedIn } from "../runners/list.ts";

/** What the API needs of a load, with or without the option `once`. `adapt` is for the command. */
export function planFor(
  host: Host,
  options: ResolveOptions,
  adapt: (run: Run) => Run = (run) => run,
): { changes: Changes; resolution: Resolution; note?: Note } {
  const workerId = anyWorkerId(host.env) ?? 1, spared = sparedIn(host.env);
  if (options.once) {
    const plan = withNote(host, (note) => {
      const run = adapt(note?.run ?? ownRun(host, true));
      return loadOnce(host, options, { run, workerId, spared }, note);
    });
    return { changes: plan.changes, resolution: plan.resolution(), note: plan.note };
  }
  const loaded = load(host, options, { workerId: `${workerId}`, spared });
  return { changes: loaded.changes, resolution: toResolution(loaded) };
}

/**
 * Finds the config and works out what it does, without changing anything.
 *
 * @example
 * ```ts
 * import { resolveEnv } from "@testenv/core";
 *
 * for (const { type, name, origin } of resolveEnv().actions) console.log(type, name, origin.file, origin.line);
 * ```
 *
 * @param options Which config, env files and profile.
 * @returns The actions and the warnings.
 * @throws {TestEnvError} When the config or an env file is bad.
 */
export function resolveEnv(options: ResolveOptions = {}): Resolution {
  return planFor(currentHost(), options).resolution;
}
