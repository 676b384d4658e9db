import { TestEnvError } from "../base/error.ts";
import { looksSecret } from "../base/secret_names.ts";
import { listNames, printable } from "../base/text.ts";
import { hintFor } from "./convert.ts";
import { dotted, type Field, isWithin, type Naming, variableWord } from "./fields.ts";
import type { Merged, Problem } from "./merge.ts";
import { scrub } from "./scrub.ts";
import type { Shape } from "./shape.ts";

/** What a schema library reports. */
export interface Issue {
  readonly message: string;
  readonly path?: Iterable<PropertyKey | { readonly key: PropertyKey }>;
}

export function pathOf(issue: Issue): string[] {
  return Array.from(issue.path ?? [], (part) => String(typeof part === "object" ? part.key : part));
}

export function problemOf(issue: Issue, merged: Merged, fields: Field[], shape: Shape): Problem {
  const path = pathOf(issue);
  const value = merged.valueAt(path);
  const field = fields.find((each) => dotted(each.path) === dotted(path));
  if (value === undefined && field?.isRequired) return { path, message: "is missing" };
  const hint = field && typeof value === "string" && hintFor(field.shape);
  const message = hint ? `must be ${hint}` : scrub(issue.message, value ?? field?.shape.default, merged.data, shape);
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

export function settingsError(problems: Problem[], fields: Field[], naming: Naming): TestEnvError {
  const lines = problems.map(({ path, message, source }) => {
    if (!path) return message;
    const variables = variablesFor(path, fields, naming).map(printable);
    return `${printable(dotted(path)) || "(settings)"}: ${message.replace(/\.$/, "")}${
      source ? ` (from ${source})` : ""
    }.` +
      (variables.length > 0 ? ` Set ${variables.join(" or ")}.` : "");
  });
  return new TestEnvError(`Cannot load the settings:\n  ${[...new Set(lines)].join("\n  ")}`);
}
