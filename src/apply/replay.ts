// A replay serves a later setup from the applied state alone. It reads no config, and imports no parser or resolver.
import { checksum } from "../base/checksum.ts";
import { mayEndSearch } from "../config/file_names.ts";
import { packageFolderOf } from "../config/test_package.ts";
import { stillAutoloaded } from "../host/autoload.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { refuseMeeting } from "../resolve/meeting.ts";
import type { RunnerContext } from "../run/context.ts";
import { guardedValues } from "./guarded_values.ts";
import type { AppliedState, AppliedVariable } from "./state.ts";
import { changesToStore } from "./stored_state.ts";
import type { Plan } from "./types.ts";
import { moveToWorker } from "./worker_id.ts";

/** Where the search for a config starts. With no folder to go by, a setup follows the `testenv --` that it is in. */
export function searchFolderOf(host: Host, { searchFolder }: RunnerContext, state: AppliedState | undefined): string {
  if (searchFolder !== undefined) return searchFolder;
  return state?.cwd === host.cwd() ? state.searchFolder : ".";
}

/** Whether a search from `folder` would end at the state's config. In doubt, it says no. */
export function leadsToSameConfig(host: Host, folder: string, { searchFolder, rules }: AppliedState): boolean {
  if (rules.isNamed || folder === searchFolder) return true;
  const paths = pathsFor(host.platform);
  const configFolder = rules.configPath && paths.dirname(rules.configPath);
  let current = paths.resolve(host.cwd(), folder);
  while (current !== searchFolder && current !== configFolder) {
    const names = host.list(current);
    const parent = paths.dirname(current);
    if (!names || names.some(mayEndSearch) || parent === current) return false;
    current = parent;
  }
  return true;
}

/** Whether a test in `folder` has the state's package, whose env files the load has looked at. */
export function hasSamePackage(host: Host, folder: string, { cwd, searchFolder, rules }: AppliedState): boolean {
  if (folder === searchFolder) return true;
  const paths = pathsFor(host.platform);
  const configFolder = rules.configPath === undefined ? cwd : paths.dirname(rules.configPath);
  return packageFolderOf(host, paths.resolve(host.cwd(), folder), configFolder) === rules.packageFolder;
}

/** Whether a load from `folder` would read the same files as the state's load. */
export function leadsToSameFiles(host: Host, folder: string, state: AppliedState): boolean {
  return host.cwd() === state.cwd && leadsToSameConfig(host, folder, state) && hasSamePackage(host, folder, state);
}

export function areFilesUnchanged(host: Host, { inputs }: AppliedState): boolean {
  return inputs.files.every(({ path, stamp }) => host.stamp(path) === stamp);
}

export function hasSameFlagDefaults({ flagDefaults }: RunnerContext, { flagDefaults: earlier }: AppliedState): boolean {
  return !flagDefaults || (flagDefaults.profile === earlier?.profile && flagDefaults.config === earlier?.config);
}

function areVariablesUnchanged({ env }: Host, { variables, inputs }: AppliedState): boolean {
  const recorded = [...variables, ...inputs.variables];
  return recorded.every(({ name, checksum: expected }) => env.allows(name) && checksum(env.get(name)) === expected);
}

/** Whether a load in this setup would give what the state's load gave, but for the worker's id. */
export function canReplay(host: Host, context: RunnerContext, state: AppliedState): boolean {
  const { serves } = state.inputs;
  if (serves === "this setup") return false;
  if (serves === "this worker" && state.workerId !== context.workerId) return false;
  if (!hasSameFlagDefaults(context, state)) return false;
  if (!leadsToSameFiles(host, searchFolderOf(host, context, state), state)) return false;
  if (!areFilesUnchanged(host, state)) return false;
  const hasOtherLoaderRun = !context.isAutoloadUndone && stillAutoloaded(host).size > 0;
  return !hasOtherLoaderRun && areVariablesUnchanged(host, state);
}

/** The environment has the load's result already. What is left is to put this worker's id in it. */
export function replay(host: Host, { workerId }: RunnerContext, earlier: AppliedState): Plan {
  const changes = new Map<string, string | undefined>();
  if (workerId === earlier.workerId) return { state: earlier, changes };
  refuseMeeting(earlier.rules.meeting, workerId);

  function moveVariable(variable: AppliedVariable): AppliedVariable {
    const { name, workerIdAt } = variable;
    if (!workerIdAt) return variable;
    const moved = moveToWorker({ text: host.env.get(name) ?? "", workerIdAt }, earlier.workerId, workerId);
    changes.set(name, moved.text);
    return { ...variable, checksum: checksum(moved.text), workerIdAt: moved.workerIdAt };
  }

  const state = { ...earlier, workerId, variables: earlier.variables.map(moveVariable) };
  for (const [name, value] of changesToStore(host, state)) changes.set(name, value);
  return { state, changes };
}

/** Whether a replay leaves a guarded value that no guard has seen, such as one with another worker's id. */
export function hasUncheckedValues(host: Host, { state, changes }: Plan): boolean {
  return checksum(guardedValues(host, state.rules.guards, changes)) !== state.inputs.guardedValues;
}
