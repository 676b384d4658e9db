import { formatOrigin } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { isCutAtHash, stillAutoloaded } from "../host/autoload.ts";
import { withChanges } from "../host/host.ts";
import type { RunnerOption } from "../run/context.ts";
import { envFileValues, type FileValue } from "./env_file_values.ts";
import { isWhollySecret } from "./guards.ts";
import type { Guarded, Load } from "./types.ts";

/** The environment that a load would leave, as guards see it. The runner's own `option` wins in it. */
export function guardedResult(load: Load, option: RunnerOption | undefined): Guarded {
  const { instructions, changes, variables, reader } = load;
  const { host } = reader;
  const files = new Map<string, FileValue[]>();
  return {
    ...withChanges(host, new Map([...changes, ...option?.values ?? []])),
    key: variables.key,
    mayRead: (name) => host.env.allows(name),
    setAt(name) {
      if (option?.values.has(name)) return option.name;
      const step = variables.changed.get(variables.key(name));
      return step && formatOrigin(step.origin);
    },
    sourceOf(name) {
      const path = stillAutoloaded(host).get(name)?.path;
      return path ? printable(reader.nameOf(path)) : "the environment";
    },
    isSecret: (name, value) => isWhollySecret(name, value, variables.secrets),
    runnerVariables: () => variables.start.protectedNames("inherit"),
    isCutAtHash: (value) => isCutAtHash(host, instructions.configPath, value),
    valuesOfFile(folder, file) {
      const path = reader.paths.resolve(folder, file);
      if (!files.has(path)) files.set(path, envFileValues(host, path, variables.start));
      return files.get(path)!;
    },
  };
}
