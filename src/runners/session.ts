import { guardsAgainstLeaks, type Rules } from "../apply/state.ts";
import type { Host } from "../host/host.ts";
import type { RunnerContext } from "../run/context.ts";
import { warnOnce } from "../run/warn_once.ts";
import { FileGuard } from "../watch/leaks/file_guard.ts";
import { LeakGuard } from "../watch/leaks/test_guard.ts";
import { WatchedEnv } from "../watch/leaks/watched_env.ts";
import type { Session } from "./adapter.ts";
import type { AppliedConfig } from "./apply_config.ts";
import { fileCheckFor } from "./checks.ts";

const LOSSES = {
  leakGuard: 'the leak guard needs, so leaks go unseen. Use a supported version, or remove "leaks".',
  checkFile: "testenv needs to check the environment after a test file has been imported, so what its modules " +
    "change goes unseen. Use a supported version.",
};

/** The guards that the option `leaks` asks for. */
function createLeakGuards(
  host: Host,
  { leaks: { tests, files }, mayLeak }: Rules,
  warn: Session["warn"],
): Pick<Session, "leakGuard" | "fileGuard"> {
  const env = new WatchedEnv(host, mayLeak, warn);
  return {
    leakGuard: tests === "ignore" ? undefined : new LeakGuard(env, tests === "error", warn),
    fileGuard: files === "ignore" ? undefined : new FileGuard(env, files === "error"),
  };
}

export function openSession(
  host: Host,
  context: RunnerContext,
  applied: AppliedConfig,
  afterFile: Session["afterFile"],
  setUpAgain: Session["setUpAgain"],
): Session {
  const { state, tempDirs } = applied;
  const warn = (message: string): void => warnOnce(host, context, message);
  const leakGuards = guardsAgainstLeaks(state.rules) ? createLeakGuards(host, state.rules, warn) : {};
  return {
    host,
    context,
    state,
    ...leakGuards,
    ...fileCheckFor(host, context, applied),
    afterFile,
    tempDirs,
    setUpAgain,
    warn,
    warnOfLoss: (feature, runner) => warn(`This version of ${runner} lacks what ${LOSSES[feature]}`),
  };
}
