// Finds the lines of the project's env files that would undo the config if another loader read them.
import { HOST_VARIABLES } from "../base/host_variables.ts";
import { MAX_VARIABLES } from "../base/limits.ts";
import { NameSet } from "../base/name_set.ts";
import { ENCRYPTED } from "../formats/dotenv.ts";
import type { NamedLine } from "../report/resolution.ts";
import { namesThatInheritKeeps } from "../resolve/dropping.ts";
import { type Assignment, assignmentsIn, expandReferences, rangesOf } from "../shield/program/lines.ts";
import type { ShieldedFile } from "../shield/types.ts";
import { failedGuard, guardsOn } from "./guards.ts";
import { type ProjectFile, projectFilePaths, readProjectFile } from "./project_files.ts";
import type { Conflicts, Guarded, Load } from "./types.ts";

/** References to references can double a value on each line. No guard looks this far into one. */
const LONGEST_REFERENCE = 4096;

/** Makes the test of whether the config has set, kept or taken away a name. */
function configDecides({ instructions: { config }, variables }: Load): (name: string) => boolean {
  const { key, start } = variables;
  const kept = new NameSet(key, [...variables.kept]);
  const unset = new NameSet(key, variables.unsets);
  const spared = new NameSet(key, ["TESTENV_*", ...start.protectedNames("pattern")]);
  const inherited = config.inherit && namesThatInheritKeeps(config.inherit, variables);
  return (name) => {
    if (variables.changed.has(key(name)) || kept.has(name)) return true;
    return (unset.has(name) && !spared.has(name)) || (inherited !== undefined && !inherited.has(name));
  };
}

/** Whether a guard would fail if the variable had this value. A URL with no host takes one from PGHOST and its like. */
export function isForbidden(name: string, value: string, { variables: { guards } }: Load, env: Guarded): boolean {
  if (guards.length === 0 || value.startsWith(ENCRYPTED)) return false;
  const withValue: Guarded = { ...env, get: (other) => other === name ? value : env.get(other) };
  if (failedGuard(name, value, guards, withValue)) return true;
  if (!HOST_VARIABLES.includes(name)) return false;
  const urls = env.names().filter((each) => guardsOn(each, guards, env).some(({ kind }) => kind === "hosts"));
  return urls.some((each) => failedGuard(each, env.get(each) ?? "", guards, withValue));
}

/** Makes the test of whether a line of one file conflicts. It must be given the lines in their order. */
function conflictTest(
  file: ProjectFile,
  load: Load,
  env: Guarded,
  decides: (name: string) => boolean,
): (assignment: Assignment) => boolean {
  const valueOf = (name: string): string | undefined => env.mayRead(name) ? env.get(name) : undefined;

  // All the lines for such a name conflict if one does, so that none is taken for another's stand-in.
  const contradicted = new Set<string>();
  for (const { name, value } of assignmentsIn(file.text)) {
    if (contradicted.has(name) || !decides(name)) continue;
    // The first worker's value may be the line's, but no other's is.
    const differsByWorker = load.variables.changed.get(env.key(name))?.value?.workerIdAt?.length;
    if (differsByWorker || value !== valueOf(name)) contradicted.add(name);
  }

  const guarded = new NameSet(env.key, [...load.variables.guards.map(({ name }) => name), ...HOST_VARIABLES]);
  const hasReferences = load.variables.guards.length > 0 && file.text.includes("$");
  const visible = new Map<string, string>();
  return ({ name, value }) => {
    if (name.startsWith("DOTENV_")) return false;
    if (contradicted.has(name)) return true;
    const expanded = hasReferences ? expandReferences(value, (each) => valueOf(each) ?? visible.get(each)) : value;
    if (guarded.has(name) && value !== valueOf(name) && isForbidden(name, expanded, load, env)) return true;
    if (hasReferences) visible.set(name, expanded.slice(0, LONGEST_REFERENCE));
    return false;
  };
}

/** `env` is the environment that the load leaves. */
export function findConflicts(load: Load, env: Guarded): Conflicts {
  const { reader, variables } = load;
  const files: ShieldedFile[] = [];
  const lines: NamedLine[] = [];
  const names = new Set<string>();
  const decides = configDecides(load);

  for (const path of projectFilePaths(load)) {
    const file = readProjectFile(reader.host, path);
    if (!file) continue;
    const conflicts = conflictTest(file, load, env, decides);
    const shownName = reader.nameOf(path);
    const ranges = rangesOf(file.text, (assignment) => {
      if (!conflicts(assignment)) return false;
      const { name, line } = assignment;
      names.add(name);
      if (lines.length < MAX_VARIABLES) lines.push({ name, origin: { file: shownName, line } });
      return true;
    });
    if (ranges.length > 0) files.push({ path, checksum: file.checksum, ranges });
  }

  // A child's loader leaves a variable that has a value, unless it is told to override.
  const isOpenToLoaders = (name: string): boolean =>
    !env.mayRead(name) || !env.get(name) || guardsOn(name, variables.guards, env).length > 0;
  return { lines, shield: files.length > 0 ? { files, reachesChildren: [...names].some(isOpenToLoaders) } : undefined };
}
