import { leadsToSameConfig } from "../apply/replay.ts";
import { TestEnvError } from "../base/error.ts";
import { pathsFor } from "../host/paths.ts";
import type { Session } from "./adapter.ts";
import { configFinder } from "./first_load.ts";
import { showPath } from "./show_path.ts";
import { stopOnBadInput } from "./stop.ts";

/** The way out for a runner that has no way to give each file a setup of its own. */
export const ONE_CONFIG_A_RUN =
  "Run the tests of each config separately, from its folder or with `testenv --` and their " +
  "path. Or name one config for all with TESTENV_CONFIG.";

/**
 * For a process that runs many files after one setup. It makes the function that stops the run if a test file has
 * another config. `wayOut` says what to do then.
 */
export function sameConfigCheck({ host, context, state }: Session, wayOut: string): (testFile: string) => void {
  const findConfig = configFinder(host);

  function requireSameConfig(testFile: string): void {
    const folder = pathsFor(host.platform).dirname(testFile);
    if (leadsToSameConfig(host, folder, state)) return;
    const nearest = findConfig(folder);
    if (nearest === state.rules.configPath) return;
    throw new TestEnvError(
      `Cannot run ${showPath(host, testFile)}: it has ${showPath(host, nearest)}, but this process was set up with ` +
        `${showPath(host, state.rules.configPath)}. ${wayOut}`,
    );
  }

  return (testFile) => stopOnBadInput(host, context, () => requireSameConfig(testFile));
}
