import { collectWarnings, TestEnvError } from "../base/error.ts";
import { Reader } from "../formats/reader.ts";
import { type Host, printWarning } from "../host/host.ts";
import { readArgs } from "./args.ts";
import { watchEnvironment } from "./environment.ts";
import type { Field, Naming } from "./fields.ts";
import { envFileVariables, readConfigFile, secretFiles } from "./file_sources.ts";
import type { Found } from "./merge.ts";
import type { Shape } from "./shape.ts";
import type { SettingsOptions } from "./types.ts";
import { readVariables, type Variable } from "./variables.ts";

export interface Reading extends Found {
  /** Whether the variables that went into it are still the same. */
  isCurrent(): boolean;
}

/** Makes the function that reads every source but code, from the lowest rank to the highest. */
export function openSources(
  host: Host,
  shape: Shape,
  fields: Field[],
  naming: Naming,
  options: SettingsOptions,
): () => Reading {
  const { keepEmpty = false } = options;
  const look = watchEnvironment(host, fields, naming, keepEmpty);
  const streamTexts = new Map<string, string>();
  const printed = new Set<string>();

  return () => {
    const warnings: string[] = [];
    const reader = new Reader(host, collectWarnings(warnings), streamTexts);
    const args = readArgs(options.args ?? [], fields, keepEmpty);
    const { environment, autoloaded, start, isCurrent } = look();
    const found: Found = { assignments: [], problems: args.problems };
    const add = (variables: Variable[]): void => readVariables(variables, fields, naming, keepEmpty, found);
    const sources = [
      () => found.assignments.push(...readConfigFile(args.configFile, options, shape, reader)),
      () => add(secretFiles(options.secretsDir, reader)),
      () => add(autoloaded),
      () =>
        envFileVariables(options.envFiles, fields.flatMap(({ variables }) => variables), start, reader)
          .forEach(add),
      () => add(environment),
      () => found.assignments.push(...args.assignments),
    ];
    for (const read of sources) {
      try {
        read();
      } catch (error) {
        if (!(error instanceof TestEnvError)) throw error;
        found.problems.push({ message: error.message });
      }
    }
    for (const warning of warnings) {
      if (printed.size < printed.add(warning).size) printWarning(host, warning);
    }
    return { ...found, isCurrent };
  };
}
