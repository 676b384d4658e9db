/** Text to expand. Both `{NAME}` templates and the `${NAME}` of env files are read into this. */
export type Template = string | readonly Part[];
export type Part = string | Reference;

export interface Reference {
  readonly name: string;
  /**
   * The shell's `-`, `+` and `?`, or what a name that is not set gives: a warning for `${NAME}`, an error for
   * `{NAME}`, and the text as written for `$NAME`.
   */
  readonly operator: "-" | "+" | "?" | "warn" | "fail" | "keep";
  /** The operator had a colon, so an empty value counts as not set. */
  readonly emptyIsUnset?: boolean;
  /** What follows the operator. */
  readonly operand?: readonly Part[];
}

export function joinTemplates(templates: readonly Template[], separator: string): Template {
  const separated = templates.flatMap((template, index) => index === 0 ? [template] : [separator, template]);
  return simplify(separated.flat());
}

export function simplify(parts: readonly Part[]): Template {
  return parts.every((part) => typeof part === "string") ? parts.join("") : parts;
}

/** Writes a template down again without expanding it, for messages. */
export function spell(template: Template): string {
  if (typeof template === "string") return template;
  return template.map((part) => typeof part === "string" ? part : `{${part.name}}`).join("");
}

/** The names that a template refers to, those in its defaults included. */
export function referencesIn(template: Template): string[] {
  if (typeof template === "string") return [];
  const references = template.filter((part) => typeof part !== "string");
  return references.flatMap(({ name, operand = "" }) => [name, ...referencesIn(operand)]);
}
