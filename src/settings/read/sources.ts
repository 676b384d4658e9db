// Reads every source but code, from the lowest rank to the highest.
import { TestEnvError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { type Conversion, fromData } from "../convert/convert.ts";
import type { Layout } from "../describe/fields.ts";
import type { Shape } from "../describe/shape.ts";
import { causeOf } from "../validate/validate.ts";
import { isObject, isThenable } from "../values/kinds.ts";
import { borrow } from "../values/plain_data.ts";
import { readArgs } from "./args.ts";
import { watchEnvironment } from "./environment.ts";
import { type Assignment, type Found, nothingFound, readSource } from "./found.ts";
import type { Platform } from "./platform.ts";
import { DIRECT } from "./variables.ts";

export interface Reading extends Found {
  /** Whether the variables that went into it are still the same. */
  isCurrent(): boolean;
}

function readOwnSource(
  source: () => unknown,
  at: number,
  shape: Shape,
  how: Conversion,
  platform: Platform,
): Assignment {
  const name = printable(`sources[${at}]${source.name ? ` (${source.name})` : ""}`);
  const refuse = (problem: string): TestEnvError => new TestEnvError(`Cannot read ${name}: ${problem}`);
  let given: unknown;
  try {
    given = source() ?? {};
  } catch (error) {
    throw refuse(`it threw: ${printable(platform.mask(causeOf(error).split("\n", 1)[0]))}`);
  }
  if (isThenable(given)) {
    given.then(undefined, () => {});
    throw refuse("it gives a promise, and settings load synchronously. Await it first, and give its result.");
  }
  if (!isObject(given) || Array.isArray(given)) {
    throw refuse("it must give an object shaped like the settings.");
  }
  try {
    return {
      path: [],
      value: borrow(fromData({ ...given }, shape, how), shape),
      source: () => name,
      needsGuards: true,
    };
  } catch (error) {
    throw error instanceof TestEnvError ? refuse(`a value in it ${error.message}`) : error;
  }
}

/** Makes the function that reads the sources. */
export function openSources(platform: Platform, layout: Layout): () => Reading {
  const { shape, fields, options: { args: words = [], sources = [], keepEmpty = false } } = layout;
  const how = { keepEmpty, fromJson: platform.fromJson };
  const lookAtEnvironment = watchEnvironment(platform.env, layout);

  return () => {
    const found = nothingFound();
    const args = readArgs(platform.ownArgs(words), fields, how);
    const look = lookAtEnvironment();
    for (const [at, source] of sources.entries()) {
      readSource(found, () => found.assignments.push(readOwnSource(source, at, shape, how, platform)));
    }
    const areSourcesCurrent = platform.addSources(look, { layout, how, found, routes: DIRECT }, args.configFile);

    const below = found.assignments.length;
    const ofArgs = args.problems.map((each) => each.rank === undefined ? each : { ...each, rank: below + each.rank });
    found.problems.unshift(...ofArgs);
    found.assignments.push(...args.assignments);
    return { ...found, isCurrent: () => look.isCurrent() && areSourcesCurrent() };
  };
}
