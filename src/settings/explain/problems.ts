import { type SettingsProblem, TestEnvError } from "../../base/error.ts";
import { MAX_DEPTH } from "../../base/limits.ts";
import { looksSecret } from "../../base/secret_names.ts";
import { printable } from "../../base/text.ts";
import { hintFor } from "../convert/convert.ts";
import { dotted, type Field, isWithin, type Layout, variableWord } from "../describe/fields.ts";
import { childShape, type Shape, shapeAt, variantOf } from "../describe/shape.ts";
import type { Merged } from "../merge/merge.ts";
import type { Problem } from "../read/found.ts";
import { type Issue, pathOf } from "../validate/issue.ts";
import type { Validator } from "../validate/validate.ts";
import { isCollection } from "../values/kinds.ts";
import { type Data, isPlain, plainCopy } from "../values/plain_data.ts";
import { mayBeSecret } from "./example.ts";
import { disguised, scrub, withoutTexts } from "./scrub.ts";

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

/** Whether a value that is no group may be a secret. */
function isSecretAt(path: string[], value: unknown, shape: Shape, { layout, secrets }: Attempt): boolean {
  const name = layout.naming.prefix + path.map(variableWord).join("_");
  if (looksSecret(name) || mayBeSecret({ path, shape, variables: [name] }, layout.output)) return true;
  return typeof value === "string" && (secrets.includes(value) || layout.holdsCredentials(value));
}

function ownWording(message: string, path: string[], value: unknown, attempt: Attempt): string {
  const { ask, merged, layout } = attempt;
  const secrets: unknown[] = [];

  /** Changes the secrets, and the value at `path`. What the schema says of that too is its own wording. */
  function decoyOf(given: unknown, shape: Shape, at: string[]): unknown {
    const inner = plainCopy(given === undefined ? shape.default : given);
    if (at.length < MAX_DEPTH) {
      const decoyAt = (each: unknown, key: string): unknown => decoyOf(each, childShape(shape, key), [...at, key]);
      if (isCollection(inner)) return [...inner].map((item, index) => decoyAt(item, String(index)));
      if (isPlain(inner)) {
        for (const key of new Set([...shape.fields.keys(), ...Object.keys(inner)])) {
          inner[key] = decoyAt(inner[key], key);
        }
        return inner;
      }
    }
    const isSecret = isSecretAt(at, inner, shape, attempt);
    if (isSecret) secrets.push(inner);
    const isOwn = path.length > 0 && (isWithin(at, path) || isWithin(path, at));
    return isSecret || isOwn ? disguised(inner, layout.shape) : given;
  }

  const { issues = [] } = ask(decoyOf(merged.data, layout.shape, []) as Data);
  const ofDecoy = [...issues].filter((issue) => dotted(pathOf(issue)) === dotted(path)).map((each) => each.message);
  // A transform can make a list of one value, and the path then leads into that.
  const text = path.map((_, at) => merged.valueAt(path.slice(0, at))).find((each) => typeof each === "string");
  const own = path.length > 0 ? text ?? value : secrets;
  return scrub(withoutTexts(message, attempt.secrets), own, secrets, layout.shape, ofDecoy);
}

/** How to write the value, if it is text that the field cannot take. */
function hintAbout(value: unknown, shape: Shape): string | undefined {
  return typeof value === "string" ? hintFor(shape) : undefined;
}

/**
 * Of a union of objects, a library may say only that none fits. This gives what is plainly wrong for the variant that
 * has the most of its fields set.
 */
export function issuesOfVariant(issue: Issue, { merged, layout }: Attempt): Issue[] {
  const path = pathOf(issue);
  const group = merged.valueAt(path);
  const union = shapeAt(layout.shape, path);
  if (!isPlain(group) || !USUAL_WORDING.test(issue.message)) return [issue];
  const countSet = ({ fields }: Shape): number => Object.keys(group).filter((key) => fields.has(key)).length;
  const nearest = variantOf(group, union) ?? union.variants.toSorted((a, b) => countSet(b) - countSet(a))[0];
  const issues = [...nearest?.fields ?? []].flatMap(([key, shape]) => {
    const isMissing = !(key in group) && nearest.required.has(key);
    const isWrong = !shape.takesText && !shape.literals.includes(group[key]) && hintAbout(group[key], shape);
    return isMissing || isWrong ? { path: [...path, key], message: isMissing ? "is missing" : issue.message } : [];
  });
  return issues.length > 0 ? issues : [issue];
}

export function problemOf(issue: Issue, attempt: Attempt): Problem {
  const { merged, layout: { fields } } = attempt;
  const path = pathOf(issue);
  const value = merged.valueAt(path);
  const field = fields.find((each) => dotted(each.path) === dotted(path));
  const isUsual = USUAL_WORDING.test(issue.message);
  if (value === undefined && field?.isRequired && isUsual) return { path, message: "is missing" };

  const hint = field && isUsual && hintAbout(value, field.shape);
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

function lineFor({ path, message, source }: SettingsProblem, variables: readonly string[], fix?: string): string {
  const from = source && ` (from ${source})`;
  fix ??= variables.length > 0 ? ` Set ${variables.map(printable).join(" or ")}.` : "";
  return `${printable(path) || "(settings)"}: ${message.replace(/\.$/, "")}${from}.${fix}`;
}

export function settingsError(found: Problem[], merged: Merged, layout: Layout): TestEnvError {
  const byLine = new Map<string, SettingsProblem>();
  for (const { path, message, source = "", fix } of found) {
    const variables = path ? variablesFor(path, merged, layout) : [];
    const problem = { path: dotted(path ?? []), variable: variables[0] ?? "", source, message };
    byLine.set(path ? lineFor(problem, variables, fix) : message, problem);
  }
  const error = new TestEnvError(`Cannot load the settings:\n  ${[...byLine.keys()].join("\n  ")}`);
  return Object.defineProperty(error, "problems", { value: [...byLine.values()] });
}
