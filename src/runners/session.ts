import { leadsToSameConfig } from "../apply/replay.ts";
import { type AppliedState, guardsAgainstLeaks } from "../apply/state.ts";
import { TestEnvError } from "../base/error.ts";
import type { Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import type { RunnerContext } from "../run/context.ts";
import { warnOnce } from "../run/warn_once.ts";
import type { Session } from "./adapter.ts";
import type { AppliedConfig } from "./apply_config.ts";
import { fileCheckFor, testCheckFor } from "./checks.ts";
import type { SetupParts } from "./parts/types.ts";
import { showPath } from "./show_path.ts";
import { stopOnBadInput } from "./stop.ts";

const LOSSES = {
  leakGuard: 'the leak guard needs, so leaks go unseen. Use a supported version, or remove "leaks".',
  checkFile: "testenv needs to check the environment after a test file has been imported, so what its modules " +
    "change goes unseen. Use a supported version.",
};

function requireSameConfig(host: Host, state: AppliedState, parts: SetupParts, testFile: string, wayOut: string): void {
  const folder = pathsFor(host.platform).dirname(testFile);
  if (leadsToSameConfig(host, folder, state)) return;
  const nearest = parts.loading().nearestConfig(host, folder);
  if (nearest === state.rules.configPath) return;
  throw new TestEnvError(
    `Cannot run ${showPath(host, testFile)}: it has ${showPath(host, nearest)}, but this process was set up with ` +
      `${showPath(host, state.rules.configPath)}. ${wayOut}`,
  );
}

export function openSession(
  host: Host,
  context: RunnerContext,
  applied: AppliedConfig,
  parts: SetupParts,
  setUpAgain: Session["setUpAgain"],
): Session {
  const { state, tempDirs } = applied;
  const warn = (message: string): void => warnOnce(host, context, message);
  const leakGuards = guardsAgainstLeaks(state.rules) ? parts.leaks().createLeakGuards(host, state.rules, warn) : {};
  return {
    host,
    context,
    state,
    ...leakGuards,
    ...fileCheckFor(host, context, applied, parts),
    checkTest: testCheckFor(host, context, applied, parts),
    tempDirs,
    requireSameConfig(testFile, wayOut) {
      stopOnBadInput(host, context, () => requireSameConfig(host, state, parts, testFile, wayOut));
    },
    setUpAgain,
    warn,
    warnOfLoss: (feature, runner) => warn(`This version of ${runner} lacks what ${LOSSES[feature]}`),
  };
}
