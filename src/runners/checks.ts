// The checks that wait for a runner. A process may have no config, or have got a variable too late, which matters only
// if it runs tests. And a test file's modules can assign a value that a guard forbids.
import { guardedValues, namesChangedSince } from "../apply/guarded_values.ts";
import type { AppliedState } from "../apply/state.ts";
import { TestEnvError } from "../base/error.ts";
import { noConfigFound } from "../config/file_names.ts";
import type { Host } from "../host/host.ts";
import type { RunnerContext } from "../run/context.ts";
import { warnOnce } from "../run/warn_once.ts";
import { findLateness } from "../watch/read_at_start.ts";
import type { Session } from "./adapter.ts";
import type { AppliedConfig } from "./apply_config.ts";
import { guardChecker } from "./check_guards.ts";
import { stopOnBadInput } from "./stop.ts";

/** Makes the check of how the process started. Where the test file is known, it runs at once. */
function startCheckFor(host: Host, context: RunnerContext, state: AppliedState): Session["checkStart"] {
  const lateness = findLateness(host);
  const lacksConfig = state.rules.isEmpty && context.withoutConfig === "go on" && !context.run.isAudit;
  if (!lateness && !lacksConfig) return undefined;

  function check(): void {
    if (lacksConfig) throw new TestEnvError(noConfigFound(state.searchFolder));
    if (lateness?.error) throw lateness.error;
    for (const warning of lateness?.warnings.splice(0) ?? []) warnOnce(host, context, warning);
  }

  if (!context.testFile) return () => stopOnBadInput(host, context, check);
  check();
  return undefined;
}

/** Makes the check that runs once a test file has been imported. */
export function fileCheckFor(
  host: Host,
  context: RunnerContext,
  { state, passedGuards }: AppliedConfig,
): Pick<Session, "checkStart" | "checkFile" | "excuseEarlierFiles"> {
  const { guards } = state.rules;
  const checkStart = startCheckFor(host, context, state);
  if (guards.length === 0) return { checkStart, checkFile: checkStart };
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
    checkStart?.();
    if (guardedValues(host, guards) === passedGuards) return;
    // The guards are told that these are unset, which passes them.
    const hidden = new Map(setByHooks.map((name) => [name, undefined]));
    for (const [name, value] of leftByEarlierFiles) {
      if (host.env.get(name) === value) hidden.set(name, undefined);
    }
    stopOnBadInput(host, context, () => checkGuards(hidden, "after the file"));
  }

  return { checkStart, checkFile, excuseEarlierFiles };
}
