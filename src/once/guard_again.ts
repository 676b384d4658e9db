import { printable } from "../base/text.ts";
import { NameSet } from "../config/pattern.ts";
import { givenByFiles } from "../host/autoload.ts";
import type { Changes, Host } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import { type Guarded, isWhollySecret, withChanges } from "../load/guards.ts";
import type { Note } from "./note.ts";
import type { Situation } from "./situation.ts";

/** The environment with `changes` on top, as guards see it where there is only the note to go by. */
export function guardedByNote(host: Host, { rules }: Note, changes: Changes, spared: Situation["spared"]): Guarded {
  const env = withChanges(host, changes);
  return {
    ...env,
    setAt: () => undefined,
    sourceOf(name) {
      const file = givenByFiles(host, [host.cwd()], (each) => each.startsWith(".env")).get(name)?.path;
      return `a module, after the setup${
        file ? `, as ${printable(pathsFor(host.platform).basename(file))} has it` : ""
      }`;
    },
    isSecret: (name, value) => isWhollySecret(name, value, new NameSet(env.key, rules.secrets)),
    runnerVariables: () => spared("inherit"),
  };
}
