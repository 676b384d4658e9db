import { currentHost } from "../host/current.ts";
import { type Changes, type Host, peek } from "../host/host.ts";
import type { LoadOptions, ResolveOptions } from "../load/flags.ts";
import { type Load, load } from "../load/load.ts";
import { toResolution } from "../load/to_resolution.ts";
import { describeRules } from "../once/describe.ts";
import { loadOnce } from "../once/load_once.ts";
import { type Rules, withNote } from "../once/note.ts";
import { ownRun, type Run, RUN_ID } from "../once/run.ts";
import { attend } from "../once/run_folder.ts";
import { makeTempDirs, tempDirPath } from "../once/temp_dirs.ts";
import type { Resolution } from "../report/resolution.ts";
import { anyWorkerId, sparedIn } from "../runners/list.ts";

/** A load that is worked out, with or without the option `once`. */
export interface ApiPlan {
  readonly changes: Changes;
  readonly loaded: Load;
  readonly resolution: Resolution;
  readonly rules: Rules;
  readonly run: Run;
  readonly workerId: number;
}

/** `adapt` is for the command. */
export function planFor(host: Host, options: LoadOptions, adapt: (run: Run) => Run = (run) => run): ApiPlan {
  const workerId = anyWorkerId(host.env) ?? 1, spared = sparedIn(host.env);
  if (options.once) {
    const { changes, loaded, resolution, note: { rules, run } } = withNote(host, (note) => {
      // A run that nobody attends would not outlast this load's folders.
      const run = adapt(note?.run.isAttended ? note.run : ownRun(host, true));
      return loadOnce(host, options, { run, workerId, spared }, note);
    });
    return { changes, loaded, resolution: resolution(), rules, run, workerId };
  }
  const run = ownRun(host, true), runId = peek(host.env, RUN_ID) || run.token;
  const tempDir = (name: string): string => tempDirPath(host, run, `${workerId}`, name);
  const loaded = load(host, options, { workerId: `${workerId}`, runId, spared, tempDir });
  return {
    changes: loaded.changes,
    loaded,
    resolution: toResolution(loaded),
    rules: describeRules(loaded),
    run,
    workerId,
  };
}

/** Makes the plan's folders, and sees to it that they go when this process does. */
export function prepare(host: Host, { run, workerId, rules }: ApiPlan): void {
  attend(host, run);
  makeTempDirs(host, run, workerId, rules.tempDirs);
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
