// Under a test run the config holds for the settings too. They learn what it did from the applied state.
import { guardedByState } from "../../../apply/guards_again.ts";
import { lastSetup } from "../../../apply/last_setup.ts";
import type { AppliedState } from "../../../apply/state.ts";
import { STATE_VARIABLE, withAppliedState } from "../../../apply/stored_state.ts";
import { checksum } from "../../../base/checksum.ts";
import { formatOrigin, TestEnvError } from "../../../base/error.ts";
import { NameSet } from "../../../base/name_set.ts";
import { scopeClaims } from "../../../host/autoload.ts";
import { type Host, nameKey, peek } from "../../../host/host.ts";
import { envFileValues, type FileValue } from "../../../load/env_file_values.ts";
import { failedGuard } from "../../../load/guards.ts";
import { SYSTEM_NEEDS } from "../../../resolve/machine_variables.ts";
import { runnerVariables } from "../../../run/catalog.ts";
import type { Variable } from "../found.ts";
import { startOf } from "./env_file_variables.ts";

/** What the test config did, which holds for the settings too. Names match in any letter case. */
export interface TestRun {
  readonly hasGuards: boolean;
  /** The config's file and line, if it gave the variable this value. */
  setAt(name: string, value: unknown): string | undefined;
  isSecret(name: string): boolean;
  /** Whether the config unset or emptied the variable. */
  isRemoved(name: string): boolean;
  /** Whether it did that, or `inherit` does not allow the name. */
  isTakenAway(name: string): boolean;
  /** Whether a variable may set what has these names, or would bring back what the config took away. */
  allows(variable: Variable, names: string[]): boolean;
  /** Throws if `text`, from the variable, fails a guard on one of `names` that the setup has not checked it against. */
  guard(variable: Variable, names: string[], text: string): void;
}

const inAnyCase = (name: string): string => name.toUpperCase();

/** Makes the function that throws if a value would fail a guard. */
function guardCheckOf(host: Host, state: AppliedState): (name: string, value: string) => void {
  /** For `differs_from`. The file's references do not see the config's values, which it is not meant for. */
  function valuesOfFile(path: string): FileValue[] {
    function get(name: string): { text: string } | undefined {
      const text = state.variables.some((variable) => variable.name === name) ? undefined : peek(host.env, name);
      return text === undefined ? undefined : { text };
    }
    return envFileValues(host, path, startOf(host, { get, names: () => [], allows: host.env.allows }));
  }

  const known = { key: inAnyCase, sourceOf: () => "", runnerVariables: () => runnerVariables(host.env, "inherit") };
  return (name, value) => {
    const env = guardedByState(host, state, known, { changes: new Map([[name, value]]), valuesOfFile });
    const failure = failedGuard(name, value, state.rules.guards, env);
    if (failure) {
      throw new TestEnvError(`fails the guard at ${formatOrigin(failure.guard.origin)}: it ${failure.problem()}`);
    }
  };
}

function testRunOf(host: Host, state: AppliedState): TestRun {
  const { variables, rules } = state;
  const key = nameKey(host.platform);
  const byKey = new Map(variables.map((variable) => [key(variable.name), variable]));
  const namesWith = (value: string | undefined): string[] =>
    variables.filter((variable) => variable.checksum === checksum(value)).map(({ name }) => name);

  const removed = [...rules.unsets, ...namesWith("")];
  const isRemoved = new NameSet(inAnyCase, removed);
  const isRemovedAsSpelt = new NameSet(key, removed);
  const isDropped = new NameSet(inAnyCase, namesWith(undefined));
  const isGuardedAsSpelt = new NameSet(key, rules.guards.map(({ name }) => name));
  const builtFromSecrets = variables.filter(({ hasSecret }) => hasSecret).map(({ name }) => name);
  const isSecret = new NameSet(inAnyCase, [...rules.secrets, ...builtFromSecrets]);
  const checkGuards = guardCheckOf(host, state);

  const isGone = (name: string): boolean => isRemoved.has(name) || isDropped.has(name);
  const ofConfig = [...variables.map(({ name }) => name), ...rules.kept];
  const inherited = rules.inherit &&
    new NameSet(inAnyCase, [...rules.inherit, ...ofConfig, ...SYSTEM_NEEDS.split(" ")]);
  const isTakenAway = (name: string): boolean => isGone(name) || inherited?.has(name) === false;

  const isFromOption = ({ name, value }: Variable): boolean => peek(host.env, name) !== value();

  /** Whether a test has put this very variable there. */
  function isOfTest(variable: Variable): boolean {
    return isFromOption(variable) || scopeClaims().has(key(variable.name));
  }

  /** Whether the config or a test has. */
  function isDeliberate(variable: Variable): boolean {
    return isOfTest(variable) || byKey.has(key(variable.name)) || isRemovedAsSpelt.has(variable.name);
  }

  function allows(variable: Variable, names: string[]): boolean {
    if (!variable.isInEnvironment) return !isTakenAway(variable.name) && !names.some(isGone);
    // `inherit` has seen every spelling that is in the environment.
    return !names.some((name) => isRemoved.has(name)) || isDeliberate(variable);
  }

  function needsCheck(variable: Variable, name: string): boolean {
    if (!variable.isInEnvironment) return true;
    if (name !== variable.name) return !isOfTest(variable);
    return !isGuardedAsSpelt.has(name) && !isDeliberate(variable);
  }

  function guard(variable: Variable, names: string[], text: string): void {
    if (rules.guards.length === 0) return;
    // A guard by name takes the place of those by pattern, so a pattern must not get at the field by another name.
    const named = names.filter((name) => rules.guards.some((each) => inAnyCase(each.name) === inAnyCase(name)));
    const toCheck = names.filter((name) => named.length === 0 || named.includes(name) || name === variable.name);
    for (const name of new Set(toCheck)) {
      if (needsCheck(variable, name)) checkGuards(name, text);
    }
  }

  return {
    hasGuards: rules.guards.length > 0,
    setAt(name, value) {
      const variable = byKey.get(key(name));
      return typeof value === "string" && variable?.checksum === checksum(value) ? variable.setAt : undefined;
    },
    isSecret: (name) => isSecret.has(name),
    isRemoved: (name) => isRemoved.has(name),
    isTakenAway,
    allows,
    guard,
  };
}

/** Makes the function that gives the test run which this process is in. It runs in each `get()`. */
export function testRunFinder(host: Host): () => TestRun | undefined {
  const ofThisProcess = lastSetup();
  let knownBy: string | AppliedState | undefined;
  let known: TestRun | undefined;
  return () => {
    const mark = peek(host.env, STATE_VARIABLE) || ofThisProcess.state;
    if (mark === knownBy) return known;
    const state = typeof mark === "string" ? withAppliedState(host, (stored) => stored) : mark;
    known = state && testRunOf(host, state);
    knownBy = mark;
    return known;
  };
}
