import { formatOrigin, locate, TestEnvError } from "../base/error.ts";
import { isSecretByName } from "../base/secret_names.ts";
import { maskCredentials } from "../base/secrets.ts";
import { listNames, MASK, matchesPieces, printable, quote } from "../base/text.ts";
import { NameSet } from "../config/pattern.ts";
import type { Guard } from "../config/types.ts";
import { hostsIn, isAllowedHost } from "../formats/hosts.ts";
import { stillAutoloaded } from "../host/autoload.ts";
import { type Changes, type Host, nameKey } from "../host/host.ts";
import { machineVariables } from "../resolve/machine_variables.ts";
import type { RunnerOption } from "./inherited.ts";
import type { Load } from "./load.ts";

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

/** A pattern that could be a whole secret is kept out of messages and of the note. */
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

function problemWith(name: string, value: string, guard: Guard, env: Guarded): string | undefined {
  const { kind, allowed } = guard;
  if (allowed.includes("*")) return undefined;
  if (kind === "matches") {
    if (allowed.some((pattern) => matchesPieces(pattern.split("*"), value))) return undefined;
    return `does not match ${
      isShowable(guard) || !env.isSecret(name, value)
        ? allowed.map((each) => quote(maskCredentials(each))).join(" or ")
        : "its guard"
    }`;
  }
  const hosts = hostsIn(value);
  if (!hosts) return "names no host that can be read for certain. Guard such a value with matches";
  const strays = [...new Set(hosts.filter((host) => !isAllowedHost(host, allowed)))];
  if (strays.length === 0) return undefined;
  return `names the host ${listNames(strays.map((host) => showHost(host, name, env)))}, but hosts has ${
    listNames(allowed)
  }`;
}

/** Each guard with each name that it applies to. */
function applications(guards: readonly Guard[], env: Guarded): [name: string, guard: Guard][] {
  const named = guards.filter(({ name }) => !name.includes("*")),
    found = named.map((guard): [string, Guard] => [guard.name, guard]);
  let machines: NameSet | undefined;
  for (const guard of guards.filter((each) => each.name.includes("*"))) {
    const covered = new NameSet(env.key, [guard.name]);
    for (const name of env.names().filter((each) => covered.has(each))) {
      if (named.some((own) => own.kind === guard.kind && env.key(own.name) === env.key(name))) continue;
      machines ??= new NameSet(env.key, machineVariables());
      // A runner sets no URL for itself, so one under a name of its is the user's.
      const isRunners = !env.get(name)?.includes("//") && new NameSet(env.key, env.runnerVariables()).has(name);
      if (env.setAt(name) || !(machines.has(name) || isRunners)) found.push([name, guard]);
    }
  }
  return found;
}

/** A line for each value that fails a guard. */
export function guardFailures(guards: readonly Guard[], env: Guarded): string[] {
  return applications(guards, env).flatMap(([name, guard]) => {
    const value = env.get(name);
    // "/" is what Vite makes of a BASE_URL that nobody set.
    const problem = value && (value !== "/" || env.setAt(name)) && problemWith(name, value, guard, env);
    return problem
      ? [locate(`${printable(name)} (from ${env.setAt(name) ?? env.sourceOf(name)}) ${problem}.`, guard.origin)]
      : [];
  });
}

export function checkGuards(guards: readonly Guard[], env: Guarded): void {
  const failures = guardFailures(guards, env);
  if (failures.length === 0) return;
  throw new TestEnvError(
    `Cannot go on: a guard stops the run. Give each variable a value for tests, or unset it.\n  ${
      failures.join("\n  ")
    }`,
  );
}

/** Whether no part of a value may be shown, not even its host. `marked` are the names that the config calls secret. */
export function isWhollySecret(name: string, value: string, marked: NameSet): boolean {
  return marked.has(name) || isSecretByName(name, value) || maskCredentials(value) === MASK;
}

/** The host's environment, with `changes` on top. */
export function withChanges(host: Host, changes: Changes): Pick<Guarded, "key" | "get" | "names"> {
  const key = nameKey(host.platform), byKey = new Map<string, string | undefined>();
  changes.forEach((value, name) => byKey.set(key(name), value));
  return {
    key,
    get: (name) => byKey.has(key(name)) ? byKey.get(key(name)) : host.env.get(name),
    names: () => [...Object.keys(host.env.snapshot()).filter((name) => !byKey.has(key(name))), ...changes.keys()],
  };
}

/** The environment that a load would leave. The runner's own `option` wins in it. */
export function guardedResult({ changes, variables, reader }: Load, option: RunnerOption | undefined): Guarded {
  return {
    ...withChanges(reader.host, option ? new Map([...changes, ...option.values]) : changes),
    setAt(name) {
      const step = variables.changed.get(variables.key(name));
      return option?.values.has(name)
        ? option.name
        : step && changes.has(step.name)
        ? formatOrigin(step.origin)
        : undefined;
    },
    sourceOf(name) {
      const path = stillAutoloaded(reader.host).get(name)?.path;
      return path ? printable(reader.nameOf(path)) : "the environment";
    },
    isSecret: (name, value) => isWhollySecret(name, value, variables.secrets),
    runnerVariables: () => variables.given.spared("inherit"),
  };
}
