import { locate, TestEnvError } from "../base/error.ts";
import { NameSet } from "../base/name_set.ts";
import { isSecretByName } from "../base/secret_names.ts";
import { maskCredentials } from "../base/secrets.ts";
import { listNames, MASK, matchesPieces, printable, quote } from "../base/text.ts";
import type { Guard } from "../config/types.ts";
import { hostsIn, isAllowedHost } from "../formats/hosts.ts";
import { machineVariables } from "../resolve/machine_variables.ts";

/** An environment, as guards see it. */
export interface Guarded {
  readonly key: (name: string) => string;
  get(name: string): string | undefined;
  names(): string[];
  /** Where the config set a variable. */
  setAt(name: string): string | undefined;
  /** Where any other came from. */
  sourceOf(name: string): string;
  isSecret(name: string, value: string): boolean;
  /** The names and patterns of the runner's own variables. */
  runnerVariables(): string[];
}

/** A pattern that could be a whole secret is kept out of messages and of the environment. */
export function isShowable({ kind, allowed }: Guard): boolean {
  return kind === "hosts" ||
    allowed.every((each) => each.includes("*") && each.split("*").every(({ length }) => length <= 16));
}

/** A host that was cut from a secret, or built from one, is not shown. */
function showHost(host: string, name: string, env: Guarded): string {
  const givesAway = (other: string): boolean => {
    const value = env.get(other) ?? "";
    if (value.length < 4 || !env.isSecret(other, value)) return false;
    return other === name ? !/:\/\/|=|@/.test(value) : host.includes(value.toLowerCase());
  };
  return env.names().some(givesAway) ? MASK : printable(maskCredentials(host));
}

function matchesProblem(name: string, value: string, guard: Guard, env: Guarded): string | undefined {
  if (guard.allowed.some((pattern) => matchesPieces(pattern.split("*"), value))) return undefined;
  if (!isShowable(guard) && env.isSecret(name, value)) return "does not match its guard";
  const patterns = guard.allowed.map((pattern) => quote(maskCredentials(pattern)));
  return `does not match ${patterns.join(" or ")}`;
}

function hostsProblem(name: string, value: string, { allowed }: Guard, env: Guarded): string | undefined {
  const hosts = hostsIn(value);
  if (!hosts) return "names no host that can be read for certain. Guard such a value with matches";
  const strays = new Set(hosts.filter((host) => !isAllowedHost(host, allowed)));
  if (strays.size === 0) return undefined;
  const shown = Array.from(strays, (host) => showHost(host, name, env));
  return `names the host ${listNames(shown)}, but hosts has ${listNames(allowed)}`;
}

/** Whether the machine or the runner set a variable for itself, so that patterns pass over it. */
function isMachines(name: string, env: Guarded): boolean {
  if (env.setAt(name)) return false;
  if (new NameSet(env.key, machineVariables()).has(name)) return true;
  // A runner sets no URL for itself, so one under a name of its is the user's.
  return !env.get(name)?.includes("//") && new NameSet(env.key, env.runnerVariables()).has(name);
}

/** The names that a guard applies to. A name's own guard of the same kind takes a pattern's place. */
function namesUnder(guard: Guard, guards: readonly Guard[], env: Guarded): string[] {
  if (!guard.name.includes("*")) return [guard.name];
  const covered = new NameSet(env.key, [guard.name]);
  const hasOwnGuard = (name: string): boolean =>
    guards.some((other) => other.kind === guard.kind && env.key(other.name) === env.key(name));
  return env.names().filter((name) => covered.has(name) && !hasOwnGuard(name) && !isMachines(name, env));
}

function failureOf(name: string, guard: Guard, env: Guarded): string | undefined {
  const value = env.get(name);
  if (!value || guard.allowed.includes("*")) return undefined;
  // "/" is what Vite makes of a BASE_URL that nobody set.
  if (value === "/" && !env.setAt(name)) return undefined;
  const problem = (guard.kind === "hosts" ? hostsProblem : matchesProblem)(name, value, guard, env);
  if (!problem) return undefined;
  const source = env.setAt(name) ?? env.sourceOf(name);
  return locate(`${printable(name)} (from ${source}) ${problem}.`, guard.origin);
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
