import { looksSecret } from "../../base/secret_names.ts";
import { printable } from "../../base/text.ts";
import { dotenvValue } from "../../formats/dotenv.ts";
import { hintFor } from "../convert/convert.ts";
import { type Field, type Layout, leafFields } from "../describe/fields.ts";
import { declaredShape, isUntyped, type Shape, shapeAt } from "../describe/shape.ts";
import { defaultAt } from "../merge/merge.ts";
import { flagOf, isBoolean, negationOf } from "../read/args.ts";
import { isSecret } from "../secret.ts";
import { plainCopy } from "../values/plain_data.ts";
import { asText, toJson } from "../values/same_value.ts";

function fits(value: unknown, { shape: { types, literals } }: Field): boolean {
  // A default that comes after a transform is of the output's type, which the variable does not take.
  return typeof value === "string" || literals.includes(value) || !types.has("string") || types.size > 1;
}

function isTyped(shape: Shape): boolean {
  return !isUntyped(shape) && [shape.items, shape.values].every((inner) => !inner || isTyped(inner));
}

/**
 * A transform may be `secret`. One on a whole group is taken to hide only text, so that numbers keep their defaults.
 */
export function mayBeSecret(
  { path, shape, variables }: Pick<Field, "path" | "shape" | "variables">,
  output: Shape,
): boolean {
  const isText = shape.types.has("string") || shape.items !== undefined || shape.values !== undefined;
  const given = path.reduce((outer: Shape | undefined, key) => outer && declaredShape(outer, key), output);
  return (given ? !isTyped(given) : isText) || (isText && looksSecret(variables[0]));
}

function kindOf({ shape }: Field): string {
  const isChoice = shape.literals.length > 0 && shape.types.size === 0;
  return isChoice ? `one of ${[...new Set(shape.literals)].join(", ")}` : hintFor(shape) ?? "text";
}

/** A default's text, or nothing where that may be a secret. */
function showDefault(value: unknown, field: Field, { output, holdsCredentials }: Layout): string {
  if (value === undefined || !fits(value, field) || isSecret(value) || mayBeSecret(field, output)) return "";
  const text = asText(plainCopy(value));
  return holdsCredentials(text) ? "" : text;
}

/** Whether the field is the same in all variants of the unions that it is in. Only then does one default fit them all. */
function isInEveryVariant({ path }: Field, root: Shape): boolean {
  return path.every((_, depth) => {
    const rest = path.slice(depth);
    const { variants } = shapeAt(root, path.slice(0, depth));
    const defaults = variants.map((variant) => toJson([defaultAt(variant, rest)]));
    return variants.every(({ fields }) => fields.has(rest[0])) && new Set(defaults).size <= 1;
  });
}

function factsOf(field: Field, layout: Layout): { facts: string[]; shownDefault: string } {
  const isCommon = isInEveryVariant(field, layout.shape);
  return {
    facts: isCommon ? [kindOf(field)] : [kindOf(field), "depends on the variant"],
    shownDefault: isCommon ? showDefault(defaultAt(layout.shape, field.path), field, layout) : "",
  };
}

const linesOf = ({ description }: Shape): string[] => description?.split(/\r\n?|\n/) ?? [];

export function writeExample(layout: Layout): string {
  const blocks = leafFields(layout).map((field) => {
    const [name, ...aliases] = field.variables;
    const { facts, shownDefault } = factsOf(field, layout);
    facts.unshift(field.isRequired ? "Required" : "Optional");
    if (aliases.length > 0) facts.push(`also read from ${aliases.join(", ")}`);
    const comments = [...linesOf(field.shape), `${facts.join("; ")}.`].map((line) => `# ${printable(line)}\n`);
    return `${comments.join("")}${name}=${dotenvValue(shownDefault)}\n`;
  });
  return blocks.join("\n");
}

export function writeHelp(layout: Layout): string {
  const rows = leafFields(layout).map((field) => {
    const { facts, shownDefault } = factsOf(field, layout);
    if (field.isRequired) facts.push("required");
    else if (shownDefault) facts.push(`default ${shownDefault}`);
    const flag = flagOf(field.path);
    const usage = isBoolean(field) ? `${flag}, ${negationOf(flag)}` : `${flag} VALUE`;
    return [`${usage}  (${field.variables.join(", ")})`, ...linesOf(field.shape), facts.join("; ")];
  });
  if (!rows.some(([usage]) => usage.startsWith("--config "))) {
    rows.push(["--config PATH", "a TOML or JSON file of settings"]);
  }
  if (layout.options.help) rows.push(["--help", "print this"]);
  const blocks = rows.map((lines) => `  ${lines.map(printable).join("\n      ")}\n`);
  return `Options:\n${blocks.join("")}`;
}
