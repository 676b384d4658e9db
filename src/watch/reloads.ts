// When a module calls `dotenv.config()` or the like, what the config unset comes back.
import type { AppliedState } from "../apply/state.ts";
import { NameSet } from "../base/name_set.ts";
import { listNames, printable } from "../base/text.ts";
import { loadedByModules, namesAssignedIn } from "../host/autoload.ts";
import { type Autoloaded, environmentsOf, type Host, nameKey, peek } from "../host/host.ts";
import { foldersUpTo, pathsFor } from "../host/paths.ts";

/** Makes the test of whether the config leaves a variable unset, by an entry or a pattern. */
export function unsetBy(
  host: Host,
  { rules, variables }: AppliedState,
  leftAlone: readonly string[],
): (name: string) => boolean {
  const key = nameKey(host.platform);
  const covered = new NameSet(key, rules.unsets);
  const set = variables.filter((variable) => variable.checksum !== 0).map((variable) => variable.name);
  const exempt = new NameSet(key, ["TESTENV_*", ...leftAlone, ...set]);
  return (name) => covered.has(name) && !exempt.has(name);
}

function namesThatAreBack(host: Host, state: AppliedState, leftAlone: () => string[]): string[] {
  const { unsets } = state.rules;
  const hasPattern = unsets.some((name) => name.includes("*"));
  const present = hasPattern ? host.env.names() : unsets.filter((name) => host.env.get(name) !== undefined);
  return present.length === 0 ? [] : present.filter(unsetBy(host, state, leftAlone()));
}

/** The folders whose env files a test file's modules are likely to load. */
function likelyFolders(host: Host, { rules, cwd }: AppliedState, testFile: string | undefined): string[] {
  const paths = pathsFor(host.platform);
  const root = rules.configPath ? paths.dirname(rules.configPath) : cwd;
  return [cwd, host.cwd(), ...foldersUpTo(paths, testFile ? paths.dirname(testFile) : root, root)];
}

/** The variables that have the value of such a file. */
export function loadedFromFiles(
  host: Host,
  state: AppliedState,
  testFile: string | undefined,
): Map<string, Autoloaded> {
  return loadedByModules(host, likelyFolders(host, state, testFile));
}

/** Says which names a loader has brought in that `inherit` would have dropped from the shell, if there are any. */
export function warningOfUninherited(
  host: Host,
  state: AppliedState,
  testFile: string | undefined,
  namesAtSetup: readonly string[],
  leftAlone: readonly string[],
): string | undefined {
  const expected = [...namesAtSetup, ...state.rules.inherit ?? [], ...leftAlone, "TESTENV_*"];
  const isExpected = new NameSet(nameKey(host.platform), expected);
  const added = host.env.names().filter((name) => !isExpected.has(name));
  if (added.length === 0) return undefined;

  const loaded = loadedFromFiles(host, state, testFile);
  const broughtIn = added.filter((name) => loaded.has(name)).sort();
  if (broughtIn.length === 0) return undefined;
  return `A module has loaded ${
    listNames(broughtIn)
  } from an env file, as by dotenv.config(), which inherit does not ` +
    'stop. Give each a value in the config, or "", or list it in inherit.';
}

/** A loader sets every name of its file. So these have a file's value only by chance, as from a hook's `DEBUG = "1"`. */
export function namesSetByHand(host: Host, state: AppliedState, testFile: string | undefined): string[] {
  const isLoaded = (path: string): boolean =>
    namesAssignedIn(host, path).every((name) => peek(host.env, name) !== undefined);
  const found = [...loadedFromFiles(host, state, testFile)];
  return found.filter(([, { path }]) => path !== undefined && !isLoaded(path)).map(([name]) => name);
}

/** Unsets again what a loader has brought back, and gives a warning for each. Any other value is the test's own. */
export function undoReloads(
  host: Host,
  state: AppliedState,
  testFile: string | undefined,
  leftAlone: () => string[],
): string[] {
  const back = namesThatAreBack(host, state, leftAlone);
  if (back.length === 0) return [];

  const loaded = loadedFromFiles(host, state, testFile);
  const warnings: string[] = [];
  for (const name of back) {
    const path = loaded.get(name)?.path;
    if (!path) continue;
    for (const env of environmentsOf(host)) env.set(name, undefined);
    const file = printable(pathsFor(host.platform).relative(state.cwd, path));
    warnings.push(
      `${file}: ${printable(name)} came back from this file after the config unset it, as by dotenv.config(). ` +
        "It is unset again, but a module may have read it. " +
        `Write ${printable(name)} = "" in the config, which such loaders respect.`,
    );
  }
  return warnings;
}
