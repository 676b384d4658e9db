import { looksSecret } from "../base/secret_names.ts";
import { holdsCredentials } from "../base/secrets.ts";
import { printable } from "../base/text.ts";
import { dotenvValue } from "../formats/dotenv.ts";
import { flagOf, isBoolean } from "./args.ts";
import { hintFor } from "./convert.ts";
import { type Field, isWithin } from "./fields.ts";
import { isPlain, plainCopy } from "./plain_data.ts";
import type { Shape } from "./schemas/shape.ts";
import { isSecret } from "./secret.ts";
import type { SettingsOptions } from "./types.ts";

/** A field's own default, or its part of the default of a group that it is in. */
export function defaultOf({ path }: Field, fields: Field[]): unknown {
  for (const { path: outer, shape } of fields.filter((each) => isWithin(path, each.path))) {
    let value = shape.default;
    for (const key of path.slice(outer.length)) value = isPlain(value) ? value[key] : undefined;
    if (value !== undefined) return value;
  }
}

function asText(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== "object") return String(value);
  return JSON.stringify(value, (_, inner) => typeof inner === "bigint" ? String(inner) : inner);
}

function fits(value: unknown, { shape: { types, literals } }: Field): boolean {
  // A default that comes after a transform is of the output's type, which the variable does not take.
  return typeof value === "string" || literals.includes(value) || !types.has("string") || types.size > 1;
}

const isTyped = (shape: Shape | undefined): boolean =>
  shape !== undefined && shape.types.size + shape.literals.length > 0 &&
  [shape.items, shape.values].every((inner) => !inner || isTyped(inner));

/**
 * A transform may be `secret`. One on a whole group is taken to hide only text, so that numbers keep their defaults.
 */
export function mayBeSecret({ path, shape, variables }: Field, output: Shape): boolean {
  const isText = shape.types.has("string") || shape.items !== undefined || shape.values !== undefined;
  let group: Shape | undefined = output;
  for (const key of path.slice(0, -1)) group = group?.properties.get(key);
  const given = group?.properties.get(path[path.length - 1]);
  return (given ? !isTyped(given) : isText) || (isText && looksSecret(variables[0]));
}

/** What may be said of a field. `output` is what the schema gives. */
function factsOf(field: Field, fields: Field[], output: Shape): { kind: string; shownDefault: string } {
  const { shape } = field, value = defaultOf(field, fields);
  const text = value === undefined || !fits(value, field) ? "" : asText(plainCopy(value));
  const hidden = isSecret(value) || mayBeSecret(field, output) || holdsCredentials(text);
  const choices = shape.literals.length > 0 && shape.types.size === 0
    ? `one of ${shape.literals.join(", ")}`
    : undefined;
  return { kind: choices ?? hintFor(shape) ?? "text", shownDefault: hidden ? "" : text };
}

const linesOf = ({ description }: Shape): string[] => description?.split(/\r\n?|\n/) ?? [];

export function writeExample(fields: Field[], output: Shape): string {
  return fields.filter(({ isGroup }) => !isGroup).map((field) => {
    const { variables: [name, ...aliases] } = field, { kind, shownDefault } = factsOf(field, fields, output);
    const facts = [
      field.isRequired ? "Required" : "Optional",
      kind,
      ...aliases.length > 0 ? [`also read from ${aliases.join(", ")}`] : [],
    ];
    const comments = [...linesOf(field.shape), `${facts.join("; ")}.`];
    return `${comments.map((line) => `# ${printable(line)}\n`).join("")}${name}=${dotenvValue(shownDefault)}\n`;
  }).join("\n");
}

export function writeHelp(fields: Field[], output: Shape, options: SettingsOptions): string {
  const rows = fields.filter(({ isGroup }) => !isGroup).map((field) => {
    const { kind, shownDefault } = factsOf(field, fields, output), flag = flagOf(field.path);
    const need = field.isRequired ? "; required" : shownDefault && `; default ${shownDefault}`;
    const usage = isBoolean(field) ? `${flag}, --no-${flag.slice(2)}` : `${flag} VALUE`;
    return [`${usage}  (${field.variables.join(", ")})`, ...linesOf(field.shape), kind + need];
  });
  if (!rows.some(([usage]) => usage.startsWith("--config "))) {
    rows.push(["--config PATH", "a TOML or JSON file of settings"]);
  }
  if (options.help) rows.push(["--help", "print this"]);
  return `Options:\n${rows.map((lines) => `  ${lines.map(printable).join("\n      ")}\n`).join("")}`;
}
