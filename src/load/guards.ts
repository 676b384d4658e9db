import { locate, TestEnvError } from "../base/error.ts";
import { NameSet } from "../base/name_set.ts";
import { isSecretByName } from "../base/secret_names.ts";
import { maskCredentials } from "../base/secrets.ts";
import { MASK, printable } from "../base/text.ts";
import type { Guard } from "../config/types.ts";
import { machineVariables } from "../resolve/machine_variables.ts";
import { type Problem, PROBLEM_FINDERS } from "./guard_problems.ts";
import type { Guarded } from "./types.ts";

/** Whether the machine or the runner set a variable for itself, so that patterns pass over it. */
function isMachines(name: string, env: Guarded): boolean {
  if (env.setAt(name)) return false;
  if (new NameSet(env.key, machineVariables()).has(name)) return true;
  // A runner sets no URL for itself, so one under a name of its is the user's.
  return !env.get(name)?.includes("//") && new NameSet(env.key, env.runnerVariables()).has(name);
}

/** A name's own guard of the same kind takes a pattern's place. */
function applies(guard: Guard, name: string, guards: readonly Guard[], env: Guarded): boolean {
  if (!guard.name.includes("*")) return env.key(guard.name) === env.key(name);
  const hasOwnGuard = guards.some((other) => other.kind === guard.kind && env.key(other.name) === env.key(name));
  return !hasOwnGuard && !isMachines(name, env);
}

function namesUnder(guard: Guard, guards: readonly Guard[], env: Guarded): string[] {
  if (!guard.name.includes("*")) return [guard.name];
  const covered = new NameSet(env.key, [guard.name]);
  return env.names().filter((name) => covered.has(name) && applies(guard, name, guards, env));
}

function problemOf(name: string, value: string | undefined, guard: Guard, env: Guarded): Problem | undefined {
  // "/" is what Vite makes of a BASE_URL that nobody set.
  if (!value || (value === "/" && !env.setAt(name))) return undefined;
  return PROBLEM_FINDERS[guard.kind](name, value, guard, env);
}

function failureOf(name: string, guard: Guard, env: Guarded): string | undefined {
  const problem = problemOf(name, env.get(name), guard, env);
  if (!problem) return undefined;
  const source = env.setAt(name) ?? env.sourceOf(name);
  return locate(`${printable(name)} (from ${source}) ${problem()}.`, guard.origin);
}

/** The guards that a variable has to pass. */
export function guardsOn(name: string, guards: readonly Guard[], env: Guarded): Guard[] {
  const covering = guards.filter((guard) => new NameSet(env.key, [guard.name]).has(name));
  return covering.filter((guard) => applies(guard, name, guards, env));
}

/** The first guard that would fail if the variable had this value, with what is wrong. */
export function failedGuard(
  name: string,
  value: string,
  guards: readonly Guard[],
  env: Guarded,
): { guard: Guard; problem: Problem } | undefined {
  for (const guard of guardsOn(name, guards, env)) {
    const problem = problemOf(name, value, guard, env);
    if (problem) return { guard, problem };
  }
  return undefined;
}

/** Throws one error that lists every value which fails a guard. */
export function checkGuards(guards: readonly Guard[], env: Guarded): void {
  const failures: string[] = [];
  for (const guard of guards) {
    for (const name of namesUnder(guard, guards, env)) {
      const failure = failureOf(name, guard, env);
      if (failure) failures.push(`\n  ${failure}`);
    }
  }
  if (failures.length === 0) return;
  throw new TestEnvError(
    `Cannot go on: a guard stops the run. Give each variable a value for tests, or unset it.${failures.join("")}`,
  );
}

/** Whether no part of a value may be shown, not even its host. `marked` are the names that the config calls secret. */
export function isWhollySecret(name: string, value: string, marked: NameSet): boolean {
  return marked.has(name) || isSecretByName(name, value) || maskCredentials(value) === MASK;
}
