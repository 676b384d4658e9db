import { NameSet } from "../base/name_set.ts";
import { isCutAtHash } from "../host/autoload.ts";
import { type Changes, type Host, nameKey, withChanges } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import type { FileValue } from "../load/env_file_values.ts";
import { checkGuards, isWhollySecret } from "../load/guards.ts";
import type { Guarded } from "../load/types.ts";
import type { RunnerContext } from "../run/context.ts";
import type { AppliedState } from "./state.ts";

export interface Occasion {
  /** What to check in the place of the environment's own values. */
  readonly changes: Changes;
  /** "After the file" is once the test file has been imported. */
  readonly when: "before the file" | "after the file";
  /** For `differs_from`. */
  valuesOfFile(path: string): FileValue[];
}

/** The environment as guards see it where there is no load, but only the applied state to go by. */
export function guardedByState(
  host: Host,
  { rules }: AppliedState,
  known: Pick<Guarded, "key" | "runnerVariables" | "sourceOf">,
  { changes, valuesOfFile }: Omit<Occasion, "when">,
): Guarded {
  const marked = new NameSet(known.key, rules.secrets);
  return {
    ...withChanges(host, changes),
    ...known,
    mayRead: (name) => host.env.allows(name),
    setAt: () => undefined,
    isSecret: (name, value) => isWhollySecret(name, value, marked),
    isCutAtHash: (value) => isCutAtHash(host, rules.configPath, value),
    valuesOfFile: (folder, file) => valuesOfFile(pathsFor(host.platform).resolve(folder, file)),
  };
}

export function checkGuardsAgain(host: Host, context: RunnerContext, state: AppliedState, occasion: Occasion): void {
  const { changes, when } = occasion;

  function sourceOf(name: string): string {
    if (when === "before the file") return changes.has(name) ? "the config, for this worker" : "the environment";
    return "a module, after the setup";
  }

  const known = { key: nameKey(host.platform), sourceOf, runnerVariables: () => context.protectedNames("inherit") };
  checkGuards(state.rules.guards, guardedByState(host, state, known, occasion));
}
