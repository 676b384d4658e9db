// A test file's modules, hooks and tests can undo what the setup did. These are the checks that notice.
import { guardedNames, guardedValues, namesChangedSince } from "../apply/guarded_values.ts";
import { scopeClaims } from "../host/autoload.ts";
import type { Host } from "../host/host.ts";
import type { RunnerContext } from "../run/context.ts";
import { warnOnce } from "../run/warn_once.ts";
import { lateNames, lateWarnings } from "../watch/read_at_start.ts";
import { Reloads } from "../watch/reloads.ts";
import type { Session } from "./adapter.ts";
import type { AppliedConfig } from "./apply_config.ts";
import { guardChecker } from "./check_guards.ts";
import { stopOnBadInput } from "./stop.ts";

/** Makes the check that runs once a test file has been imported. */
export function fileCheckFor(
  host: Host,
  context: RunnerContext,
  { state, passedGuards, namesAtSetup }: AppliedConfig,
): Pick<Session, "checkFile" | "excuseEarlierFiles"> {
  const { unsets, guards, inherit } = state.rules;
  // Only now is it certain that this process runs tests, and so that it matters.
  const late = lateNames(host);
  if (unsets.length === 0 && guards.length === 0 && late.length === 0 && !inherit) return {};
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

  function checkFile(testFile = context.testFile, setByHooks: readonly string[] = []): void {
    isFileChecked = true;
    if (late.length > 0) {
      const wayOut = `Put \`testenv --\` before the command${host.isThread ? ", or run the tests in processes" : ""}.`;
      for (const warning of lateWarnings(host, late.splice(0), wayOut)) warnOnce(host, context, warning);
    }

    const leftAlone = (): string[] => [...context.protectedNames("inherit"), ...setByHooks];
    const reloads = new Reloads(host, state, testFile);
    const back = reloads.namesThatAreBack(leftAlone);
    const ofUninherited = namesAtSetup && reloads.warningOfUninherited(namesAtSetup, [...leftAlone(), ...back]);
    for (const name of back) warnOnce(host, context, reloads.unsetAgain(name));
    if (ofUninherited) warnOnce(host, context, ofUninherited);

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

/** Makes the check that runs before and after each test. It looks only at values that are those of an env file. */
export function testCheckFor(
  host: Host,
  context: RunnerContext,
  { state, passedGuards }: AppliedConfig,
): Session["checkTest"] {
  if (!state.rules.hasForbiddenValues) return undefined;
  const { guards } = state.rules;
  const checkGuards = guardChecker(host, context, state);

  return () => {
    // What `withEnv` or `stubEnv` holds is the test's own, whatever its value.
    const inScopes = [...scopeClaims().keys()];
    const reloads = new Reloads(host, state, context.testFile);
    const back = reloads.namesThatAreBack(() => [...context.protectedNames("inherit"), ...inScopes]);
    const fromLoaders = back.filter((name) => reloads.isWholeFileLoaded(name));
    for (const name of fromLoaders) warnOnce(host, context, reloads.unsetAgain(name));

    if (guardedValues(host, guards) === passedGuards) return;
    const isOwn = (name: string): boolean => !reloads.loaded().has(name) || inScopes.includes(name);
    const ownNames = guardedNames(host, guards).filter(isOwn);
    const hidden = new Map(ownNames.map((name) => [name, undefined]));
    checkGuards(hidden, "in a test");
  };
}
