import type { Restorable } from "../base/disposable.ts";
import { didYouMean } from "../base/nearest.ts";
import { quote } from "../base/text.ts";
import { build, withCode } from "./build.ts";
import { type CodeValues, indexOfNearest, type Result, withInputsForCopies } from "./copied_values.ts";
import { writeExample, writeHelp } from "./example.ts";
import { dotted, type Layout, leafFields, listFields, namingOf } from "./fields.ts";
import { isObject } from "./kinds.ts";
import { Levels } from "./levels.ts";
import { defaultAt, Merged } from "./merge.ts";
import { borrow, plainCopy } from "./plain_data.ts";
import type { Platform } from "./platform.ts";
import { cannotDefine } from "./refusals.ts";
import { describeSchema } from "./schemas/describe_schema.ts";
import { type Shape, shapeOf } from "./schemas/shape.ts";
import { openSources, type Reading } from "./sources.ts";
import type { Frozen, Settings, SettingsOptions, SettingsSchema } from "./types.ts";

const OPTIONS: (keyof SettingsOptions)[] = [
  "prefix",
  "aliases",
  "env",
  "envFiles",
  "secretsDir",
  "fileSuffix",
  "configFile",
  "configSection",
  "sources",
  "args",
  "help",
  "caseSensitive",
  "keepEmpty",
  "nestedDelimiter",
];

const RESULTS_KEPT = 8;

/** One level of overrides, with the settings as they were last worked out at that level. */
interface Level extends CodeValues {
  cached?: { readonly result: Result; readonly reading: Reading; readonly levels: readonly Level[] };
}

function checkOptions(options: SettingsOptions): void {
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key as keyof SettingsOptions));
  if (unknown) throw cannotDefine(`unknown option ${quote(unknown)}.${didYouMean(unknown, OPTIONS)}`);
  const { sources = [] } = options;
  if (!Array.isArray(sources) || sources.some((source) => typeof source !== "function")) {
    throw cannotDefine('"sources" must be a list of functions, as in [() => values].');
  }
}

function layOut(platform: Platform, shape: Shape, output: Shape, options: SettingsOptions): Layout {
  checkOptions(options);
  const naming = namingOf(options);
  const fields = listFields(shape, naming, options.aliases);
  const holdsCredentials = (text: string): boolean => platform.mask(text) !== text;
  const layout = { shape, output, naming, options, fields, holdsCredentials };
  const asksForHelp = options.args?.find((word) => word === "--help" || word === "--") === "--help";
  if (options.help && asksForHelp) platform.printAndExit(writeHelp(layout));
  return layout;
}

function isSameStack(a: readonly Level[], b: readonly Level[]): boolean {
  return a.length === b.length && a.every((level, at) => level === b[at]);
}

export function createSettings<Input, Output>(
  platform: Platform,
  schema: SettingsSchema<Input, Output>,
  options: SettingsOptions,
): Settings<Input, Output> {
  const shape = shapeOf(describeSchema(schema, "input"));
  const output = shapeOf(describeSchema(schema, "output"));
  const own = layOut(platform, shape, output, options);
  const readOwn = openSources(platform, own);
  const levels = new Levels<Level>({});
  const printed = new Set<string>();
  /** What was given out, to know it when it comes back. */
  const results = new WeakMap<object, Result>();
  /** The latest results, the newest first, to know a spread of one. */
  let recent: Result[] = [];

  function warnOnce(message: string): void {
    if (!printed.has(message)) platform.warn(message);
    printed.add(message);
  }

  function resultOf(layout: Layout, reading: Reading, stack: readonly Level[]): Result {
    reading.warnings.forEach(warnOnce);
    const result = build(schema, layout, reading, stack, warnOnce);
    if (isObject(result.value)) results.set(result.value, result);
    recent = [result, ...recent].slice(0, RESULTS_KEPT);
    return result;
  }

  function levelOf(given: unknown): Level {
    const known = [...levels.all().flatMap(({ cached }) => cached?.result ?? []).reverse(), ...recent];
    const nearest = known[indexOfNearest(borrow(given, shape), known.map(({ value }) => value))];
    const source = results.get(given as object) ?? nearest;
    const level = source ? withInputsForCopies(given, source, own) : { values: given };
    return { ...level, values: plainCopy(borrow(level.values, shape)) };
  }

  function currentReading(stack: readonly Level[]): Reading {
    const reading = stack[stack.length - 1].cached?.reading;
    return reading?.isCurrent() ? reading : readOwn();
  }

  function get(): Frozen<Output> {
    const stack = levels.all();
    const top = stack[stack.length - 1];
    const reading = currentReading(stack);
    if (top.cached?.reading !== reading || !isSameStack(top.cached.levels, stack)) {
      top.cached = { result: resultOf(own, reading, stack), reading, levels: [...stack] };
    }
    return top.cached.result.value as Frozen<Output>;
  }

  function load(values?: unknown, more?: SettingsOptions): Frozen<Output> {
    const layout = more ? layOut(platform, shape, output, { ...options, ...more }) : own;
    const read = more ? openSources(platform, layout) : readOwn;
    return resultOf(layout, read(), [...levels.all(), levelOf(values)]).value as Frozen<Output>;
  }

  function override<T>(values: unknown, run?: () => T): Restorable | T {
    const reading = currentReading(levels.all());
    const level = levelOf(values);
    const stack = [...levels.all(), level];
    level.cached = { result: resultOf(own, reading, stack), reading, levels: stack };
    return run ? levels.within(level, run) : levels.push(level);
  }

  function explain(): Record<string, string> {
    const stack = levels.all();
    const merged = new Merged(withCode(currentReading(stack), stack), shape);
    const sourceOf = (path: readonly string[]): string =>
      merged.sourcesOf(path) || (defaultAt(shape, path) === undefined ? "not set" : "default");
    return Object.fromEntries(leafFields(own).map(({ path }) => [dotted(path), sourceOf(path)]));
  }

  return {
    get,
    load,
    override: override as Settings<Input, Output>["override"],
    explain,
    example: () => writeExample(own),
    help: () => writeHelp(own),
  };
}
