import { type SettingsProblem, TestEnvError } from "../base/error.ts";
import { looksSecret } from "../base/secret_names.ts";
import { printable } from "../base/text.ts";
import { hintFor } from "./convert.ts";
import { mayBeSecret } from "./example.ts";
import { dotted, type Field, isWithin, type Layout, variableWord } from "./fields.ts";
import type { Problem } from "./found.ts";
import { type Issue, pathOf } from "./issue.ts";
import type { Merged } from "./merge.ts";
import { type Data, place, plainCopy } from "./plain_data.ts";
import { disguised, scrub, withoutTexts } from "./scrub.ts";
import type { Validator } from "./validate.ts";

/** What was asked of the schema. */
export interface Attempt {
  readonly ask: Validator;
  readonly merged: Merged;
  readonly layout: Layout;
  /** See `Found`. */
  readonly secrets: readonly string[];
}

/** How the libraries say, in their own words, that a value is of the wrong type or is missing. */
const USUAL_WORDING =
  /^(Invalid (input|type|option|enum value|literal value|date|key)\b|Expected \S+, received|Required$)|must be .* \(was /;

/** The innermost field or group that `path` is in. */
function fieldAround(path: readonly string[], { fields }: Layout): Field | undefined {
  return fields.findLast((field) => isWithin(path, field.path));
}

/** What the schema says at `path` once the values at `disguises` are others. That is its own wording, and no quotation. */
function messagesOfDecoy(path: string[], disguises: (readonly string[])[], attempt: Attempt): string[] {
  const { ask, merged, layout } = attempt;
  const decoy = plainCopy(merged.data) as Data;
  for (const each of disguises) {
    // A place inside a list is disguised with the whole list.
    const whole = fieldAround(each, layout)?.path ?? each;
    place(decoy, whole, disguised(merged.valueAt(whole), layout.shape));
  }
  const issues = [...ask(decoy).issues ?? []];
  return issues.filter((issue) => dotted(pathOf(issue)) === dotted(path)).map(({ message }) => message);
}

function ownWording(message: string, path: string[], value: unknown, attempt: Attempt): string {
  const { merged, layout: { fields, shape, output, holdsCredentials } } = attempt;
  function isSecretField(field: Field): boolean {
    const given = merged.valueAt(field.path);
    return !field.isGroup && (mayBeSecret(field, output) || (typeof given === "string" && holdsCredentials(given)));
  }
  const secretPaths = fields.filter(isSecretField).map((field) => field.path);
  const secrets = secretPaths.map((each) => merged.valueAt(each));

  const isDefault = merged.valueAt(path) === undefined && value !== undefined;
  const disguises = path.length > 0 ? [path, ...secretPaths] : secretPaths;
  const ofDecoy = isDefault ? [] : messagesOfDecoy(path, disguises, attempt);
  // A transform can make a list of one value, and the path then leads into that.
  const text = path.map((_, at) => merged.valueAt(path.slice(0, at))).find((each) => typeof each === "string");
  const own = path.length > 0 ? text ?? value : secrets;
  return scrub(withoutTexts(message, attempt.secrets), own, secrets, shape, ofDecoy);
}

export function problemOf(issue: Issue, attempt: Attempt): Problem {
  const { merged, layout: { fields } } = attempt;
  const path = pathOf(issue);
  const value = merged.valueAt(path);
  const field = fields.find((each) => dotted(each.path) === dotted(path));
  const isUsual = USUAL_WORDING.test(issue.message);
  if (value === undefined && field?.isRequired && isUsual) return { path, message: "is missing" };

  const hint = field && typeof value === "string" && isUsual && hintFor(field.shape);
  const message = hint ? `must be ${hint}` : ownWording(issue.message, path, value ?? field?.shape.default, attempt);
  // In a record of secrets, the keys may be the secrets.
  const holder = fields.find((each) =>
    each.shape.values && isWithin(path, each.path) && looksSecret(each.variables[0])
  );
  return { path: holder?.path ?? path, message, source: merged.sourcesOf(path) };
}

/** The variables that set the field at `path`, which may be inside a list or a record, or be undeclared. */
function variablesFor(path: readonly string[], merged: Merged, layout: Layout): readonly string[] {
  const { prefix, delimiter } = layout.naming;
  const field = fieldAround(path, layout);
  if (!field) return path.length > 0 && layout.shape.otherKeys === "keeps" ? [prefix + path[0]] : [];
  const below = path.slice(field.path.length).map(variableWord);
  const hasOwnVariables = field.shape.values || merged.indexed.has(dotted(field.path));
  if (hasOwnVariables && below.length > 0) return [[field.variables[0], ...below].join(delimiter)];
  return field.isGroup ? [`${field.variables[0]}${delimiter}*`] : field.variables;
}

function lineFor({ path, message, source }: SettingsProblem, variables: readonly string[]): string {
  const from = source && ` (from ${source})`;
  const fix = variables.length > 0 ? ` Set ${variables.map(printable).join(" or ")}.` : "";
  return `${printable(path) || "(settings)"}: ${message.replace(/\.$/, "")}${from}.${fix}`;
}

export function settingsError(found: Problem[], merged: Merged, layout: Layout): TestEnvError {
  const byLine = new Map<string, SettingsProblem>();
  for (const { path, message, source = "" } of found) {
    const variables = path ? variablesFor(path, merged, layout) : [];
    const problem = { path: dotted(path ?? []), variable: variables[0] ?? "", source, message };
    byLine.set(path ? lineFor(problem, variables) : message, problem);
  }
  const error = new TestEnvError(`Cannot load the settings:\n  ${[...byLine.keys()].join("\n  ")}`);
  return Object.defineProperty(error, "problems", { value: [...byLine.values()] });
}
