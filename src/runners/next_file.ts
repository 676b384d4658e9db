// A process may run many files after one setup. Each must have that setup's config, but may be in another package.
import { hasSamePackage, leadsToSameConfig } from "../apply/replay.ts";
import { TestEnvError } from "../base/error.ts";
import { pathsFor } from "../host/paths.ts";
import { joinShields } from "../shield/shield.ts";
import type { Session } from "./adapter.ts";
import { configFinder, packageChecker } from "./first_load.ts";
import { shieldRun } from "./shield_run.ts";
import { showPath } from "./show_path.ts";
import { stopOnBadInput } from "./stop.ts";

/** The way out for a runner that has no way to give each file a setup of its own. */
export const ONE_CONFIG_A_RUN =
  "Run the tests of each config separately, from its folder or with `testenv --` and their " +
  "path. Or name one config for all with TESTENV_CONFIG.";

/**
 * Makes the function to call with each test file. It stops the run if the file has another config, and `wayOut` says
 * what to do then. In another package, it checks the guards against that package's env files, and shields those too.
 */
export function fileAdmitter(
  { host, context, state }: Session,
  wayOut: string,
): (testFile: string) => Session["afterFile"] {
  const findConfig = configFinder(host);
  const checkPackage = packageChecker(host, context, state);
  const foldersSeen = new Set<string>();
  let shield = state.rules.shield;

  function requireSameConfig(testFile: string, folder: string): void {
    if (leadsToSameConfig(host, folder, state)) return;
    const nearest = findConfig(folder);
    if (nearest === state.rules.configPath) return;
    throw new TestEnvError(
      `Cannot run ${showPath(host, testFile)}: it has ${showPath(host, nearest)}, but this process was set up with ` +
        `${showPath(host, state.rules.configPath)}. ${wayOut}`,
    );
  }

  function admit(testFile: string): Session["afterFile"] {
    const folder = pathsFor(host.platform).dirname(testFile);
    if (foldersSeen.has(folder)) return undefined;
    requireSameConfig(testFile, folder);
    const isOtherPackage = !hasSamePackage(host, folder, state);
    if (isOtherPackage) shield = joinShields(shield, checkPackage(folder));
    foldersSeen.add(folder);
    return isOtherPackage ? shieldRun(host, shield) : undefined;
  }

  return (testFile) => stopOnBadInput(host, context, () => admit(testFile));
}
