import { formatOrigin } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { stillAutoloaded } from "../host/autoload.ts";
import { withChanges } from "../host/host.ts";
import type { RunnerOption } from "../run/context.ts";
import { type Guarded, isWhollySecret } from "./guards.ts";
import type { Load } from "./types.ts";

/** The environment that a load would leave, as guards see it. The runner's own `option` wins in it. */
export function guardedResult({ changes, variables, reader }: Load, option: RunnerOption | undefined): Guarded {
  return {
    ...withChanges(reader.host, new Map([...changes, ...option?.values ?? []])),
    key: variables.key,
    setAt(name) {
      if (option?.values.has(name)) return option.name;
      const step = variables.changed.get(variables.key(name));
      return step && formatOrigin(step.origin);
    },
    sourceOf(name) {
      const path = stillAutoloaded(reader.host).get(name)?.path;
      return path ? printable(reader.nameOf(path)) : "the environment";
    },
    isSecret: (name, value) => isWhollySecret(name, value, variables.secrets),
    runnerVariables: () => variables.start.protectedNames("inherit"),
  };
}
