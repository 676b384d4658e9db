// A loader that runs after the setup, such as dotenv, can bring in what a guard forbids or what the config unset.
import { TestEnvError } from "../base/error.ts";
import { NameSet } from "../base/name_set.ts";
import { matchesPieces, printable } from "../base/text.ts";
import { isLoadableEnvFile, readText } from "../host/autoload.ts";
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

function mayHave(text: string, pattern: string): boolean {
  return matchesPieces(`*${pattern}*`.split("*"), text);
}

/** The values that the env files beside the config have for some names and patterns. A file with none is not parsed. */
function valuesBesideConfig(
  { instructions: { configPath }, reader }: Load,
  names: string[],
  env: Guarded,
): FileValue[] {
  if (configPath === undefined) return [];
  const { host, paths } = reader;
  const folder = paths.dirname(configPath);
  const files = host.list(folder)?.filter((name) => isLoadableEnvFile(name) || name === ".dev.vars") ?? [];
  const watched = new NameSet(env.key, names);
  const values: FileValue[] = [];
  for (const file of files.sort()) {
    const text = env.key(readText(host, paths.resolve(folder, file)) ?? "");
    if (!names.some((name) => mayHave(text, env.key(name)))) continue;
    values.push(...valuesIfReadable(folder, file, env).filter(({ name }) => watched.has(name)));
  }
  return values;
}

/**
 * Tells whether an env file beside the config has a value that must not reach a test. It warns where a guard passed a
 * name only because that is unset.
 */
export function lookForForbiddenValues(load: Load, env: Guarded): boolean {
  const { guards, unsets } = load.variables;
  const watched = [...guards.map(({ name }) => name), ...unsets];
  const unset = new NameSet(env.key, unsets);
  const warned = new Set<string>();
  let isAnyForbidden = false;

  for (const { name, text, origin } of valuesBesideConfig(load, watched, env)) {
    const isUnset = env.get(name) === undefined;
    const guard = failedGuard(name, text, guards, env)?.guard;
    if (guard || (isUnset && unset.has(name))) isAnyForbidden = true;
    if (!guard || !isUnset || warned.has(name)) continue;
    warned.add(name);
    load.reader.warn(
      `${printable(name)} is not set for tests, so a loader such as dotenv could still give it this line's value, ` +
        `which fails its ${guard.kind} guard. In the config, give it a value for tests, or set it to "".`,
      origin,
    );
  }
  return isAnyForbidden;
}
