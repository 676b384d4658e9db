// A test file's modules can assign a value that a guard forbids. This is the check that notices.
import { guardedValues, namesChangedSince } from "../apply/guarded_values.ts";
import type { Host } from "../host/host.ts";
import type { RunnerContext } from "../run/context.ts";
import { warnOnce } from "../run/warn_once.ts";
import { lateNames, lateWarnings } from "../watch/read_at_start.ts";
import type { Session } from "./adapter.ts";
import type { AppliedConfig } from "./apply_config.ts";
import { guardChecker } from "./check_guards.ts";
import { stopOnBadInput } from "./stop.ts";

/** Makes the check that runs once a test file has been imported. */
export function fileCheckFor(
  host: Host,
  context: RunnerContext,
  { state, passedGuards }: AppliedConfig,
): Pick<Session, "checkFile" | "excuseEarlierFiles"> {
  const { guards } = state.rules;
  // Only now is it certain that this process runs tests, and so that it matters.
  const late = lateNames(host);
  if (guards.length === 0 && late.length === 0) return {};
  const checkGuards = guardChecker(host, context, state);
  let leftByEarlierFiles = new Map<string, string | undefined>();
  let isFileChecked = false;

  function excuseEarlierFiles(): void {
    // A file in which no test ran has had no check. What its modules have set is left for the next file's.
    if (!isFileChecked) return;
    isFileChecked = false;
    const names = namesChangedSince(passedGuards, guardedValues(host, guards));
    leftByEarlierFiles = new Map(names.map((name) => [name, host.env.get(name)]));
  }

  function checkFile(setByHooks: readonly string[] = []): void {
    isFileChecked = true;
    if (late.length > 0) {
      const wayOut = `Put \`testenv --\` before the command${host.isThread ? ", or run the tests in processes" : ""}.`;
      for (const warning of lateWarnings(host, late.splice(0), wayOut)) warnOnce(host, context, warning);
    }

    if (guardedValues(host, guards) === passedGuards) return;
    // The guards are told that these are unset, which passes them.
    const hidden = new Map(setByHooks.map((name) => [name, undefined]));
    for (const [name, value] of leftByEarlierFiles) {
      if (host.env.get(name) === value) hidden.set(name, undefined);
    }
    stopOnBadInput(host, context, () => checkGuards(hidden, "after the file"));
  }

  return { checkFile, excuseEarlierFiles };
}
