import type { AppliedState } from "../apply/state.ts";
import { NameSet } from "../base/name_set.ts";
import { printable } from "../base/text.ts";
import { isCutAtHash, loadedByModules } from "../host/autoload.ts";
import { type Changes, type Host, nameKey, withChanges } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import type { FileValue } from "../load/env_file_values.ts";
import { checkGuards, isWhollySecret } from "../load/guards.ts";
import type { RunnerContext } from "../run/context.ts";

export interface Occasion {
  /** What to check in the place of the environment's own values. */
  readonly changes: Changes;
  /** "After the file" is once the test file has been imported. */
  readonly when: "before the file" | "after the file" | "in a test";
  /** For `differs_from`. It is passed in, so that the parsers are loaded only if it is called. */
  valuesOfFile(path: string): FileValue[];
}

/** Checks the guards where there is no load, but only the applied state to go by. */
export function checkGuardsAgain(
  host: Host,
  context: RunnerContext,
  { rules }: AppliedState,
  { changes, when, valuesOfFile }: Occasion,
): void {
  const key = nameKey(host.platform);
  const marked = new NameSet(key, rules.secrets);

  function sourceOf(name: string): string {
    if (when === "before the file") return changes.has(name) ? "the config, for this worker" : "the environment";
    const path = loadedByModules(host, [host.cwd()]).get(name)?.path;
    const who = when === "in a test" ? "a hook or a test" : "a module, after the setup";
    if (!path) return who;
    return `${who}, as ${printable(pathsFor(host.platform).basename(path))} has it`;
  }

  checkGuards(rules.guards, {
    ...withChanges(host, changes),
    key,
    mayRead: (name) => host.env.allows(name),
    setAt: () => undefined,
    sourceOf,
    isSecret: (name, value) => isWhollySecret(name, value, marked),
    runnerVariables: () => context.protectedNames("inherit"),
    isCutAtHash: (value) => isCutAtHash(host, rules.configPath, value),
    valuesOfFile: (folder, file) => valuesOfFile(pathsFor(host.platform).resolve(folder, file)),
  });
}
