// A guard passes a name that is unset. A loader that runs later, such as dotenv, would then be free to set it.
import { TestEnvError } from "../base/error.ts";
import { NameSet } from "../base/name_set.ts";
import { printable } from "../base/text.ts";
import { isLoadableEnvFile } from "../host/autoload.ts";
import type { FileValue } from "./env_file_values.ts";
import { failedGuard } from "./guards.ts";
import type { Guarded, Load } from "./types.ts";

function valuesIfReadable(folder: string, file: string, env: Guarded): FileValue[] {
  try {
    return env.valuesOfFile(folder, file);
  } catch (error) {
    // The config does not name this file, so what is wrong with it must not stop the run.
    if (error instanceof TestEnvError) return [];
    throw error;
  }
}

/** Warns of each guarded name that is unset, and has a value that fails its guard in an env file beside the config. */
export function warnOfLaterLoaders({ instructions: { configPath }, variables, reader }: Load, env: Guarded): void {
  const { guards } = variables;
  const mayBeUnset = guards.some(({ name }) => name.includes("*") || env.get(name) === undefined);
  if (configPath === undefined || !mayBeUnset) return;

  const folder = reader.paths.dirname(configPath);
  const files = reader.host.list(folder)?.filter((name) => isLoadableEnvFile(name) || name === ".dev.vars") ?? [];
  const guarded = new NameSet(env.key, guards.map(({ name }) => name));
  const warned = new Set<string>();
  for (const file of files.sort()) {
    for (const { name, text, origin } of valuesIfReadable(folder, file, env)) {
      if (!guarded.has(name) || warned.has(name) || env.get(name) !== undefined) continue;
      const guard = failedGuard(name, text, guards, env);
      if (!guard) continue;
      warned.add(name);
      reader.warn(
        `${printable(name)} is not set for tests, so a loader such as dotenv could still give it this line's value, ` +
          `which fails its ${guard.kind} guard. Give it a value for tests in the config, or "".`,
        origin,
      );
    }
  }
}
