import { collectWarnings, formatOrigin, TestEnvError } from "../base/error.ts";
import { maskCredentials } from "../base/secrets.ts";
import { printable } from "../base/text.ts";
import { readArgs } from "./args.ts";
import { type Conversion, fromData } from "./convert.ts";
import { watchEnvironment } from "./environment.ts";
import { type Field, namesOf, type Naming } from "./fields.ts";
import type { Assignment, Found } from "./merge.ts";
import { borrow } from "./plain_data.ts";
import type { FileSources, Platform } from "./platform.ts";
import type { Shape } from "./schemas/shape.ts";
import type { SettingsOptions } from "./types.ts";
import { causeOf } from "./validate.ts";
import { readVariables, type Variable } from "./variables.ts";

export interface Reading extends Found {
  /** Whether the variables that went into it are still the same. */
  isCurrent(): boolean;
}

function readOwnSource(source: () => unknown, at: number, shape: Shape, how: Conversion): Assignment {
  const name = printable(`sources[${at}]${source.name ? ` (${source.name})` : ""}`);
  const refuse = (problem: string): TestEnvError => new TestEnvError(`Cannot read ${name}: ${problem}`);
  let given: unknown;
  try {
    given = source() ?? {};
  } catch (error) {
    throw refuse(`it threw: ${printable(maskCredentials(causeOf(error).split("\n", 1)[0]))}`);
  }
  if (typeof (given as PromiseLike<unknown>).then === "function") {
    (given as PromiseLike<unknown>).then(undefined, () => {});
    throw refuse("it gives a promise, and settings load synchronously. Await it first, and give its result.");
  }
  if (typeof given !== "object" || Array.isArray(given)) {
    throw refuse("it must give an object shaped like the settings.");
  }
  try {
    return { path: [], value: borrow(fromData({ ...given }, shape, how), shape), source: () => name };
  } catch (error) {
    throw error instanceof TestEnvError ? refuse(`a value in it ${error.message}`) : error;
  }
}

/** Makes the function that reads every source but code, from the lowest rank to the highest. */
export function openSources(
  platform: Platform,
  shape: Shape,
  fields: Field[],
  naming: Naming,
  options: SettingsOptions,
): () => Reading {
  const { keepEmpty = false, configFile, sources = [] } = options, how = { keepEmpty, fromJson: platform.fromJson };
  const [folders, envFiles] = [options.secretsDir, options.envFiles].map((paths) => [paths ?? []].flat());
  const look = watchEnvironment(platform, fields, naming, options);
  const printed = new Set<string>();

  return () => {
    const warnings: string[] = [];
    let opened: FileSources | undefined;
    const files = (): FileSources => opened ??= platform.files(collectWarnings(warnings));
    const args = readArgs(options.args ?? [], fields, how);
    const { environment, autoloaded, start, isCurrent } = look();
    const found: Found = { assignments: [], problems: args.problems };
    const add = (variables: Variable[]): void => readVariables(variables, fields, naming, how, found);
    const steps = [
      ...sources.map((source, at) => () => found.assignments.push(readOwnSource(source, at, shape, how))),
      () =>
        (args.configFile ?? configFile) && found.assignments.push(...files().config(args.configFile, options, shape)),
      ...folders.map((folder) => () => add(files().secrets(folder))),
      () => add(autoloaded),
      () => envFiles.length > 0 && files().envFiles(envFiles, fields.flatMap(namesOf), start).forEach(add),
      () => add(environment),
      () => found.assignments.push(...args.assignments),
    ];
    for (const read of steps) {
      try {
        read();
      } catch (error) {
        if (!(error instanceof TestEnvError)) throw error;
        found.problems.push({ message: error.message, source: error.origin && formatOrigin(error.origin) });
      }
    }
    for (const warning of warnings) if (printed.size < printed.add(warning).size) platform.warn(warning);
    return { ...found, isCurrent };
  };
}
