import type { Restorable } from "../base/disposable.ts";
import { TestEnvError } from "../base/error.ts";
import { didYouMean } from "../base/nearest.ts";
import { quote } from "../base/text.ts";
import { defaultOf, writeExample, writeHelp } from "./example.ts";
import { dotted, type Field, listFields, type Naming, namingOf } from "./fields.ts";
import { Levels } from "./levels.ts";
import { type Assignment, isOverridden, Merged } from "./merge.ts";
import { judge } from "./outputs.ts";
import { borrow, type Data, dig, frozenCopy, plainCopy } from "./plain_data.ts";
import type { Platform } from "./platform.ts";
import { problemOf, settingsError } from "./problems.ts";
import { describeSchema } from "./schemas/describe_schema.ts";
import { type Shape, shapeOf } from "./schemas/shape.ts";
import { openSources, type Reading } from "./sources.ts";
import type { Frozen, Settings, SettingsOptions, SettingsSchema } from "./types.ts";

const OPTIONS = "prefix aliases env envFiles secretsDir configFile configSection sources args help caseSensitive " +
  "keepEmpty nestedDelimiter";

/** One level of overrides, with the settings as they were last worked out at that level. */
interface Level<T> {
  readonly values?: unknown;
  cached?: { readonly value: T; readonly reading: Reading; readonly levels: readonly Level<T>[] };
}

/** What follows from a schema and one set of options. */
interface Layout {
  readonly naming: Naming;
  readonly fields: Field[];
  read(): Reading;
}

function layOut(platform: Platform, shape: Shape, output: Shape, options: SettingsOptions): Layout {
  const known = OPTIONS.split(" "), unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown) {
    throw new TestEnvError(
      `Cannot define the settings: unknown option ${quote(unknown)}.${didYouMean(unknown, known)}`,
    );
  }
  const { sources = [], args = [] } = options;
  if (!Array.isArray(sources) || sources.some((source) => typeof source !== "function")) {
    throw new TestEnvError('Cannot define the settings: "sources" must be a list of functions, as in [() => values].');
  }
  const naming = namingOf(options), fields = listFields(shape, naming, options.aliases);
  if (options.help && args.find((word) => word === "--help" || word === "--") === "--help") {
    platform.printAndExit(writeHelp(fields, output, options));
  }
  return { naming, fields, read: openSources(platform, shape, fields, naming, options) };
}

export function createSettings<Input, Output>(
  platform: Platform,
  schema: SettingsSchema<Input, Output>,
  options: SettingsOptions,
): Settings<Input, Output> {
  type Value = Frozen<Output>;
  const shape = shapeOf(describeSchema(schema, "input")), output = shapeOf(describeSchema(schema, "output"));
  const own = layOut(platform, shape, output, options), levels = new Levels<Level<Value>>({});
  const levelOf = (values: unknown): Level<Value> => ({ values: plainCopy(borrow(values, shape)) });

  function assignmentsOf(reading: Reading, stack: readonly Level<Value>[]): Assignment[] {
    const fromCode = stack.map(({ values }): Assignment => ({
      path: [],
      value: values,
      source: () => "code",
      isData: true,
    }));
    return [...reading.assignments, ...fromCode];
  }

  function build({ fields, naming }: Layout, reading: Reading, stack: readonly Level<Value>[]): Value {
    const assignments = assignmentsOf(reading, stack), merged = new Merged(assignments, shape);
    const problems = reading.problems.filter((problem) => !isOverridden(problem, assignments));
    const given = fields.filter(({ path, isGroup }) =>
      !isGroup && stack.some(({ values }) => dig(values, path) !== undefined)
    );
    const below = (): Data => new Merged(reading.assignments, shape).data;
    const { value, issues, outputs } = judge(schema, merged.data, below, given, output);
    if (!issues && problems.length === 0) return frozenCopy(value, outputs) as Value;
    const known = new Set(problems.map(({ path }) => path && dotted(path)));
    const more = Array.from(issues ?? [], (issue) => problemOf(issue, { schema, merged, fields, shape, output }));
    throw settingsError(problems.concat(more.filter(({ path }) => !known.has(dotted(path!)))), fields, naming);
  }

  function currentReading(stack: readonly Level<Value>[]): Reading {
    const reading = stack[stack.length - 1].cached?.reading;
    return reading?.isCurrent() ? reading : own.read();
  }

  function override<T>(values: unknown, run?: () => T): Restorable | T {
    const reading = currentReading(levels.all()), level = levelOf(values), stack = [...levels.all(), level];
    level.cached = { value: build(own, reading, stack), reading, levels: stack };
    return run ? levels.within(level, run) : levels.push(level);
  }

  return {
    get() {
      const stack = levels.all(), top = stack[stack.length - 1], reading = currentReading(stack), { cached } = top;
      const isSame = cached?.reading === reading && cached.levels.length === stack.length &&
        cached.levels.every((level, at) => level === stack[at]);
      return isSame
        ? cached.value
        : (top.cached = { value: build(own, reading, stack), reading, levels: [...stack] }).value;
    },
    load(values, more) {
      const layout = more ? layOut(platform, shape, output, { ...options, ...more }) : own;
      return build(layout, layout.read(), [...levels.all(), levelOf(values)]);
    },
    override: override as Settings<Input, Output>["override"],
    explain() {
      const { fields } = own, merged = new Merged(assignmentsOf(currentReading(levels.all()), levels.all()), shape);
      return Object.fromEntries(
        fields.filter(({ isGroup }) => !isGroup).map((field) => [
          dotted(field.path),
          merged.sourcesOf(field.path).join(", ") || (defaultOf(field, fields) === undefined ? "not set" : "default"),
        ]),
      );
    },
    example: () => writeExample(own.fields, output),
    help: () => writeHelp(own.fields, output, options),
  };
}
