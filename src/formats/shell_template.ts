import type { Origin, Warn } from "../base/error.ts";
import { checkDepth, checkValueSize } from "../base/limits.ts";
import { quote } from "../base/text.ts";
import { type Part, type Reference, simplify, type Template } from "./template.ts";

/** What means something in a value: an escape, the start of a reference, or a closing brace. */
const TOKENS = {
  unquoted: /\\(?<escaped>\$)|\$\{(?:(?<braced>[A-Za-z_][\w.]*)(?<ending>\}|:?[-+?]))?|\$(?<bare>[A-Za-z_]\w*)|\}/g,
  double:
    /\\(?<escaped>[nrt"'\\$])|\$\{(?:(?<braced>[A-Za-z_][\w.]*)(?<ending>\}|:?[-+?]))?|\$(?<bare>[A-Za-z_]\w*)|\}/g,
  // TOML has decoded its own escapes.
  toml: /\$\{(?:(?<braced>[A-Za-z_][\w.]*)(?<ending>\}|:?[-+?]))?|\}/g,
};
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };
const LONG_VALUE = 1000;

/** Reads the escapes and `$` references in the value of `name`. A `${` that is no reference stays, with a warning. */
export function parseShellTemplate(
  text: string,
  style: keyof typeof TOKENS,
  name: string,
  origin: Origin,
  warn: Warn,
): Template {
  // No escape is longer than two characters, so this bounds the work before any is done.
  checkValueSize(text.length / 2, name, origin);
  const tokens = TOKENS[style];
  let at = 0;
  let malformed = false;

  /** A long value can have one reference a million times. */
  const known = text.length > LONG_VALUE ? new Map<string, Reference>() : undefined;

  function plainReference(written: string, name: string, operator: Reference["operator"]): Reference {
    const reference = known?.get(written) ?? { name, operator };
    if (known && known.size < LONG_VALUE) known.set(written, reference);
    return reference;
  }

  /** Appends `${NAME:-operand}` or its like. One that is never closed stays as text. */
  function appendWithOperand(parts: Part[], token: RegExpExecArray, depth: number): void {
    const { braced, ending } = token.groups!;
    const operand: Part[] = [];
    const isClosed = parseInto(operand, depth + 1);
    if (isClosed) {
      const operator = ending.at(-1) as Reference["operator"];
      parts.push({ name: braced, operator, emptyIsUnset: ending[0] === ":", operand });
      return;
    }
    malformed = true;
    parts.push(token[0]);
    for (const part of operand) parts.push(part);
  }

  function appendToken(parts: Part[], token: RegExpExecArray, depth: number): void {
    const { escaped, bare, braced, ending } = token.groups!;
    if (escaped) {
      parts.push(ESCAPES[escaped] ?? escaped);
    } else if (bare) {
      parts.push(plainReference(token[0], bare, "keep"));
    } else if (ending === "}") {
      parts.push(plainReference(token[0], braced, "warn"));
    } else if (ending) {
      appendWithOperand(parts, token, depth);
    } else {
      if (token[0] === "${") malformed = true;
      parts.push(token[0]);
    }
  }

  /** Appends parts up to the closing brace, and tells whether there was one. */
  function parseInto(parts: Part[], depth: number): boolean {
    checkDepth(depth, quote(name), () => origin);
    while (true) {
      tokens.lastIndex = at;
      const token = tokens.exec(text);
      const literal = text.slice(at, token?.index);
      if (literal) parts.push(literal);
      at = token ? tokens.lastIndex : text.length;
      if (!token) return false;
      if (token[0] === "}" && depth > 0) return true;
      appendToken(parts, token, depth);
    }
  }

  const parts: Part[] = [];
  parseInto(parts, 0);
  if (malformed) {
    const literal = style === "toml" ? "set transform = false" : "use single quotes";
    warn(
      `${quote(name)} has a "\${" that starts no reference, so it was kept as text. ` +
        `Write \${NAME} or \${NAME:-default}, or ${literal} for a literal.`,
      origin,
    );
  }
  return simplify(parts);
}
