import { type SettingsProblem, TestEnvError } from "../base/error.ts";
import { looksSecret } from "../base/secret_names.ts";
import { holdsCredentials } from "../base/secrets.ts";
import { listNames, printable } from "../base/text.ts";
import { hintFor } from "./convert.ts";
import { mayBeSecret } from "./example.ts";
import { dotted, type Field, isWithin, type Naming, variableWord } from "./fields.ts";
import type { Merged, Problem } from "./merge.ts";
import { place, plainCopy } from "./plain_data.ts";
import type { Shape } from "./schemas/shape.ts";
import { disguised, scrub } from "./scrub.ts";
import type { SettingsSchema } from "./types.ts";
import { type Issue, pathOf } from "./issue.ts";
import { ask } from "./validate.ts";

/** What was asked of the schema. */
export interface Attempt {
  readonly schema: SettingsSchema;
  readonly merged: Merged;
  readonly fields: Field[];
  readonly shape: Shape;
  readonly output: Shape;
}

/** How the libraries say, in their own words, that a value is of the wrong type. */
const WRONG_TYPE =
  /^(Invalid (input|type|option|enum value|literal value|date)\b|Expected \S+, received)|must be .* \(was /;

function ownWording(
  { message }: Issue,
  path: string[],
  value: unknown,
  { schema, merged, fields, shape, output }: Attempt,
): string {
  const secrets = fields.filter((field) => {
    const given = merged.valueAt(field.path), text = typeof given === "string" ? given : "?";
    return !field.isGroup && (mayBeSecret(field, output) || holdsCredentials(text));
  }).map((field) => field.path);

  // What the schema also says of other values is its own wording, and not a quotation.
  const disguises = path.length > 0 ? [path, ...secrets] : secrets;
  const decoy = plainCopy(merged.data);
  for (const each of disguises) {
    // A place inside a list is disguised with the whole list.
    const whole = fields.findLast((field) => isWithin(each, field.path))?.path ?? each;
    place(decoy, whole, disguised(merged.valueAt(whole), shape));
  }
  const isDefault = merged.valueAt(path) === undefined && value !== undefined;
  const issues = [...!isDefault && ask(schema, decoy).issues || []].filter((issue) =>
    dotted(pathOf(issue)) === dotted(path)
  );
  const others = secrets.map((each) => merged.valueAt(each));
  // A transform can make a list of one value, and the path then leads into that.
  const text = path.map((_, at) => merged.valueAt(path.slice(0, at))).find((each) => typeof each === "string");
  const own = text ?? value;
  return scrub(message, path.length > 0 ? own : others, others, shape, issues.map((issue) => issue.message));
}

export function problemOf(issue: Issue, attempt: Attempt): Problem {
  const { merged, fields } = attempt, path = pathOf(issue), value = merged.valueAt(path);
  const field = fields.find((each) => dotted(each.path) === dotted(path));
  const isUsual = WRONG_TYPE.test(issue.message) || /^(Required$|Invalid key)/.test(issue.message);
  if (value === undefined && field?.isRequired && isUsual) return { path, message: "is missing" };
  const hint = field && typeof value === "string" && isUsual && hintFor(field.shape);
  const message = hint ? `must be ${hint}` : ownWording(issue, path, value ?? field?.shape.default, attempt);
  // In a record of secrets, the keys may be the secrets.
  const holder = fields.find((each) =>
    each.shape.values && isWithin(path, each.path) && looksSecret(each.variables[0])
  );
  return { path: holder?.path ?? path, message, source: listNames(merged.sourcesOf(path)) || undefined };
}

/** The variables that set the field at `path`, which may be inside a list or a record. */
function variablesFor(path: readonly string[], fields: Field[], naming: Naming): readonly string[] {
  const field = fields.findLast((each) => isWithin(path, each.path));
  if (!field) return [];
  const below = path.slice(field.path.length).map(variableWord);
  if (field.shape.values && below.length > 0) return [[field.variables[0], ...below].join(naming.delimiter)];
  return field.isGroup ? [`${field.variables[0]}${naming.delimiter}*`] : field.variables;
}

export function settingsError(found: Problem[], fields: Field[], naming: Naming): TestEnvError {
  const byLine = new Map(found.map(({ path, message, source = "" }): [string, SettingsProblem] => {
    const variables = path ? variablesFor(path, fields, naming) : [];
    const problem = { path: dotted(path ?? []), variable: variables[0] ?? "", source, message };
    if (!path) return [message, problem];
    const said = `${printable(problem.path) || "(settings)"}: ${message.replace(/\.$/, "")}${
      source && ` (from ${source})`
    }.`;
    return [variables.length > 0 ? `${said} Set ${variables.map(printable).join(" or ")}.` : said, problem];
  }));
  const error = new TestEnvError(`Cannot load the settings:\n  ${[...byLine.keys()].join("\n  ")}`);
  return Object.defineProperty(error, "problems", { value: [...byLine.values()] });
}
