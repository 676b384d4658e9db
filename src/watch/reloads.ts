// When a module calls `dotenv.config()` or the like, what the config unset comes back.
import { type AppliedState, namesSetBy } from "../apply/state.ts";
import { NameSet } from "../base/name_set.ts";
import { listNames, printable } from "../base/text.ts";
import { loadedByModules, namesAssignedIn } from "../host/autoload.ts";
import { type Autoloaded, environmentsOf, type Host, nameKey, peek } from "../host/host.ts";
import { foldersUpTo, pathsFor } from "../host/paths.ts";

/** Makes the test of whether the config leaves a variable unset, by an entry or a pattern. */
export function unsetBy(host: Host, state: AppliedState): (name: string) => boolean {
  const key = nameKey(host.platform);
  const covered = new NameSet(key, state.rules.unsets);
  const exempt = new NameSet(key, ["TESTENV_*", ...namesSetBy(state)]);
  return (name) => covered.has(name) && !exempt.has(name);
}

/** One look at what loaders have done. It reads the env files only if it has to, and then once. */
export class Reloads {
  private readonly host: Host;
  private readonly state: AppliedState;
  private readonly testFile: string | undefined;
  private found: Map<string, Autoloaded> | undefined;

  constructor(host: Host, state: AppliedState, testFile: string | undefined) {
    this.host = host;
    this.state = state;
    this.testFile = testFile;
  }

  /** The variables that have the value of an env file which the test file's modules are likely to load. */
  loaded(): Map<string, Autoloaded> {
    if (this.found) return this.found;
    const { host, state: { rules, cwd }, testFile } = this;
    const paths = pathsFor(host.platform);
    const root = rules.configPath ? paths.dirname(rules.configPath) : cwd;
    const nearTestFile = foldersUpTo(paths, testFile ? paths.dirname(testFile) : root, root);
    this.found = loadedByModules(host, [cwd, host.cwd(), ...nearTestFile]);
    return this.found;
  }

  /** The variables that the config unset, and that have an env file's value again. Any other value is the test's own. */
  namesThatAreBack(leftAlone: () => string[]): string[] {
    const { host, state } = this;
    const { unsets } = state.rules;
    const hasPattern = unsets.some((name) => name.includes("*"));
    const present = hasPattern ? host.env.names() : unsets.filter((name) => host.env.get(name) !== undefined);
    if (present.length === 0) return [];
    const isLeftAlone = new NameSet(nameKey(host.platform), leftAlone());
    const isUnset = unsetBy(host, state);
    return present.filter((name) => isUnset(name) && !isLeftAlone.has(name) && this.loaded().has(name));
  }

  /** A loader sets every name of its file. Otherwise a name has the file's value by chance, as from `DEBUG = "1"`. */
  isWholeFileLoaded(name: string): boolean {
    const names = namesAssignedIn(this.host, this.pathOf(name));
    return names.every((each) => peek(this.host.env, each) !== undefined);
  }

  /** Unsets a variable that is back, and gives the warning for it. */
  unsetAgain(name: string): string {
    const { host, state } = this;
    for (const env of environmentsOf(host)) env.set(name, undefined);
    const file = printable(pathsFor(host.platform).relative(state.cwd, this.pathOf(name)));
    const shown = printable(name);
    return `${file}: ${shown} came back from this file after the config unset it, probably through dotenv.config(). ` +
      "It is unset again, but a module may have read it. " +
      `Write ${shown} = "" in the config, because dotenv does not overwrite an empty value.`;
  }

  /** Says which names a loader has brought in that `inherit` would have dropped from the shell, if there are any. */
  warningOfUninherited(namesAtSetup: readonly string[], leftAlone: readonly string[]): string | undefined {
    const { host, state } = this;
    const { inherit = [], namesLeft = [] } = state.rules;
    const isExpected = new NameSet(nameKey(host.platform), [...namesLeft, ...inherit, ...leftAlone, "TESTENV_*"]);
    // Runners set this one, and `inherit` keeps it.
    if (host.env.get("NODE_ENV") === "test") isExpected.add("NODE_ENV");
    const added = host.env.names().filter((name) => !isExpected.has(name) && this.loaded().has(name));
    // What was there before this setup may be a loader's in a global setup, but also the runner's or a script's own.
    const broughtIn = added.filter((name) => !namesAtSetup.includes(name) || this.isWholeFileLoaded(name));
    if (broughtIn.length === 0) return undefined;
    const names = listNames(broughtIn.sort());
    return `A module has loaded ${names} from an env file, probably through dotenv.config(). inherit does not stop that. ` +
      'In the config, give each a value, set it to "", or list it in inherit.';
  }

  private pathOf(name: string): string {
    return this.loaded().get(name)!.path!;
  }
}
