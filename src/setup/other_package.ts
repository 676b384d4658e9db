// A process that runs many files has one load, but its files may be in several packages, each with env files of its own.
import type { AppliedState } from "../apply/state.ts";
import { undoAndLoad } from "../apply/undo_and_load.ts";
import { TestEnvError } from "../base/error.ts";
import { listNames, printable } from "../base/text.ts";
import { loadedByModules } from "../host/autoload.ts";
import { frozenCopy, type Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { showPath } from "../host/show_path.ts";
import type { Load } from "../load/types.ts";
import type { NextFile, RunnerContext } from "../run/context.ts";
import { withoutChildFlags } from "../shield/children.ts";
import type { Shield } from "../shield/types.ts";

/** Throws if a module has loaded a conflicting line of the package's files, which were not shielded yet. */
function refuseLoadedLines(host: Host, file: NextFile, { instructions, conflicts, reader }: Load): void {
  const loaded = loadedByModules(host, [instructions.packageFolder]);
  for (const { name, origin } of conflicts?.lines ?? []) {
    const { value, path } = loaded.get(name) ?? {};
    if (!path || reader.nameOf(path) !== origin.file || value === reader.host.env.get(name)) continue;
    throw new TestEnvError(
      `Cannot run ${showPath(host, file.path)}: a module has loaded ${printable(name)} from this line, against the ` +
        `config, before the runner showed that the tests are in this package. ${file.wayOut}`,
      origin,
    );
  }
}

/** Throws if `TESTENV_PACKAGE` gives the file other values than this process has. */
function refuseOtherValues(host: Host, file: NextFile, { changes, reader }: Load, { rules }: AppliedState): void {
  const isOther = (name: string): boolean =>
    !name.startsWith("TESTENV_") && changes.get(name) !== reader.host.env.get(name);
  const names = rules.usesPackage ? [...changes.keys()].filter(isOther) : [];
  if (names.length === 0) return;
  throw new TestEnvError(
    `Cannot run ${showPath(host, file.path)}: its package has its own ${
      listNames(names)
    }, but this process was set up ` +
      `for the package in ${showPath(host, rules.packageFolder)}. ${file.wayOut}`,
  );
}

/**
 * Makes the function that loads the config once more, for a test file in another package. It gives that package's shield,
 * and throws if the file cannot run here. It sees the environment as it is now, without what tests will do to it.
 */
export function packageChecker(
  host: Host,
  context: RunnerContext,
  state: AppliedState,
): (file: NextFile) => Shield | undefined {
  const asSetUp = withoutChildFlags({ ...host, env: frozenCopy(host) });
  return (file) => {
    const searchFolder = pathsFor(host.platform).dirname(file.path);
    const { load } = undoAndLoad(asSetUp, { ...context, searchFolder }, state, {}).fresh;
    refuseOtherValues(host, file, load, state);
    if (file.isLoaded) refuseLoadedLines(host, file, load);
    return load.conflicts?.shield;
  };
}
