import type { Restorable } from "../base/disposable.ts";
import { didYouMean } from "../base/nearest.ts";
import { quote } from "../base/text.ts";
import { describeSchema } from "./describe/describe_schema.ts";
import { dotted, type Layout, leafFields, listFields, namingOf } from "./describe/fields.ts";
import { type Shape, shapeOf } from "./describe/shape.ts";
import { writeExample, writeHelp } from "./explain/example.ts";
import { type CodeValues, codeValuesOf, remember, type Result } from "./merge/known_results.ts";
import { Levels } from "./merge/levels.ts";
import { defaultAt, Merged } from "./merge/merge.ts";
import type { Platform } from "./read/platform.ts";
import { openSources, type Reading } from "./read/sources.ts";
import { cannotDefine } from "./refusals.ts";
import type { Frozen, Settings, SettingsOptions, SettingsSchema } from "./types.ts";
import { build, buildWithNewValues, withCode } from "./validate/build.ts";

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

  function warnOnce(message: string): void {
    if (!printed.has(message)) platform.warn(message);
    printed.add(message);
  }

  function resultOf(make: typeof build, layout: Layout, reading: Reading, stack: readonly Level[]): Result {
    reading.warnings.forEach(warnOnce);
    const result = make(schema, layout, reading, stack);
    remember(schema, result);
    return result;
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
      top.cached = { result: resultOf(build, own, reading, stack), reading, levels: [...stack] };
    }
    return top.cached.result.value as Frozen<Output>;
  }

  function load(values?: unknown, more?: SettingsOptions): Frozen<Output> {
    const layout = more ? layOut(platform, shape, output, { ...options, ...more }) : own;
    const read = more ? openSources(platform, layout) : readOwn;
    const stack = [...levels.all(), codeValuesOf(values, schema, own)];
    return resultOf(buildWithNewValues, layout, read(), stack).value as Frozen<Output>;
  }

  function override<T>(values: unknown, run?: () => T): Restorable | T {
    const reading = currentReading(levels.all());
    const level: Level = codeValuesOf(values, schema, own);
    const stack = [...levels.all(), level];
    level.cached = { result: resultOf(buildWithNewValues, own, reading, stack), reading, levels: stack };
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
