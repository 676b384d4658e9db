// What is wrong with one value under one guard, in words that give no secret away.
import { formatOrigin } from "../base/error.ts";
import { hostVariablesOf } from "../base/host_variables.ts";
import { maskCredentials } from "../base/secrets.ts";
import { listNames, MASK, printable, quote } from "../base/text.ts";
import { fittingPattern, isShowable } from "../config/guard_patterns.ts";
import type { Guard } from "../config/types.ts";
import { hostsOfServers, UNREADABLE } from "../formats/host_address.ts";
import { hostsIn, isAllowedHost } from "../formats/hosts.ts";
import { isSameAddress } from "../formats/same_place.ts";
import type { FileValue } from "./env_file_values.ts";
import type { Guarded } from "./types.ts";

/** Gives the words for what is wrong. Hiding the secrets in them is slow, so that waits until they are to be shown. */
export type Problem = () => string;

type FindProblem = (name: string, value: string, guard: Guard, env: Guarded) => Problem | undefined;

const NO_CERTAIN_HOST = "names no host that can be read for certain";
const SWITCH = /^(?:true|false|yes|no|on|off|0|1)$/i;
const ENCODE_PASSWORD = 'If its password has any of / ? # @ , ; or \\, percent-encode them, as in %23 for "#"';

function mustHide(guard: Guard, name: string, value: string, env: Guarded): boolean {
  return guard.sealed !== undefined || (!isShowable(guard) && env.isSecret(name, value));
}

const matchesProblem: FindProblem = (name, value, guard, env) => {
  if (fittingPattern(guard, value) !== undefined) return undefined;
  return () => {
    if (mustHide(guard, name, value, env)) return "does not match its guard";
    const patterns = guard.items.map((pattern) => quote(maskCredentials(pattern)));
    return `does not match ${patterns.join(" or ")}`;
  };
};

const notMatchesProblem: FindProblem = (name, value, guard, env) => {
  const pattern = fittingPattern(guard, value);
  if (pattern === undefined) return undefined;
  return () => {
    if (mustHide(guard, name, value, env)) return "matches what not_matches forbids";
    return `matches ${quote(maskCredentials(pattern))}, which not_matches forbids`;
  };
};

/** What a value has in common with a file's. */
function likenessOf(value: string, inFile: FileValue): string | undefined {
  if (inFile.text === value) return "has the same value";
  if (isSameAddress(inFile.text, value)) return "has the same host, port and database";
  return inFile.isSameFileAs(value) ? "leads to the same file" : undefined;
}

const differsProblem: FindProblem = (name, value, guard, env) => {
  const inFiles = guard.items.flatMap((path) => env.valuesOfFile(guard.root, path));
  for (const inFile of inFiles.filter((each) => env.key(each.name) === env.key(name))) {
    const { error, origin } = inFile;
    if (error) return () => `cannot be compared for differs_from: ${error.message.replace(/\.$/, "")}`;
    const likeness = likenessOf(value, inFile);
    if (likeness) return () => `${likeness} as in ${formatOrigin(origin)}, which differs_from forbids`;
  }
  return undefined;
};

/** A host that was cut from a secret, or built from one, is not shown. */
function showHost(host: string, name: string, env: Guarded): string {
  const givesAway = (other: string): boolean => {
    const value = env.get(other) ?? "";
    if (value.length < 4 || !env.isSecret(other, value)) return false;
    return other === name ? !/:\/\/|=|@/.test(value) : host.includes(value.toLowerCase());
  };
  return env.names().some(givesAway) ? MASK : printable(maskCredentials(host));
}

function straysProblem(name: string, hosts: string[], { items }: Guard, env: Guarded): Problem | undefined {
  const strays = new Set(hosts.filter((host) => !isAllowedHost(host, items)));
  if (strays.size === 0) return undefined;
  return () => {
    const shown = Array.from(strays, (host) => showHost(host, name, env));
    return `names the host ${listNames(shown)}, but hosts has ${listNames(items)}`;
  };
}

/** For a URL with no host, where the driver's own variable names one. */
function hostVariableProblem(variable: string, guard: Guard, env: Guarded): Problem | undefined {
  const hosts = hostsOfServers(env.get(variable)!);
  const problem = hosts.includes(UNREADABLE) ? () => NO_CERTAIN_HOST : straysProblem(variable, hosts, guard, env);
  if (!problem) return undefined;
  return () => `has no host, so a driver uses ${variable}, which ${problem()}. Add the host to the URL`;
}

function describeUnreadable(value: string): string {
  const hasLogin = /:\/\/[^/]*:(?!\d+(?:\/|$))|:\/\/.*@/.test(value);
  const fix = hasLogin ? `${ENCODE_PASSWORD}. Otherwise guard it with matches` : "Guard such a value with matches";
  return `${NO_CERTAIN_HOST}. ${fix}`;
}

const hostsProblem: FindProblem = (name, value, guard, env) => {
  if (guard.items.includes("*")) return undefined;
  // ALLOW_REMOTE_URL=true is no address.
  if (guard.name.includes("*") && SWITCH.test(value)) return undefined;
  const hostVariables = hostVariablesOf(value).filter((variable) => env.mayRead(variable) && env.get(variable));
  const hosts = hostsIn(value);
  if (!hosts) return () => describeUnreadable(value);
  if (hostVariables.length > 0) {
    return hostVariables.map((variable) => hostVariableProblem(variable, guard, env)).find(Boolean);
  }

  const problem = straysProblem(name, hosts, guard, env);
  if (!problem) return undefined;
  return () => {
    // What looks like the host of such a value is a piece of its password.
    if (value.includes("://") && env.isCutAtHash(value)) return `was cut short at a "#". ${ENCODE_PASSWORD}`;
    if (!guard.name.includes("*")) return problem();
    return `${problem()}. If tests may use that host, give ${printable(name)} its own hosts guard`;
  };
};

export const PROBLEM_FINDERS: Record<Guard["kind"], FindProblem> = {
  hosts: hostsProblem,
  matches: matchesProblem,
  not_matches: notMatchesProblem,
  differs_from: differsProblem,
};
