import type { Origin, Warn } from "../base/error.ts";
import { checkDepth, checkValueSize } from "../base/limits.ts";
import { quote } from "../base/text.ts";
import { type Part, type Reference, simplify, type Template } from "./template.ts";

// Groups: an escaped character; a braced name and what ends it; a bare name.
const TOKENS = {
  unquoted: /\\(\$)|\$\{(?:([A-Za-z_][\w.]*)(\}|:?[-+?]))?|\$([A-Za-z_]\w*)|\}/g,
  double: /\\([nrt"'\\$])|\$\{(?:([A-Za-z_][\w.]*)(\}|:?[-+?]))?|\$([A-Za-z_]\w*)|\}/g,
  // TOML has decoded its own escapes.
  toml: /()\$\{(?:([A-Za-z_][\w.]*)(\}|:?[-+?]))?|\}/g,
};
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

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
      const found = token[0];
      const escaped = token[1];
      const braced = token[2];
      const ending = token[3];
      const bare = token[4];
      if (escaped) parts.push(ESCAPES[escaped] ?? escaped);
      else if (bare) parts.push({ name: bare, operator: "keep" });
      else if (ending === "}") parts.push({ name: braced, operator: "warn" });
      else if (ending) {
        const operand: Part[] = [];
        if (parseInto(operand, depth + 1)) {
          const operator = ending.at(-1) as Reference["operator"];
          parts.push({ name: braced, operator, emptyIsUnset: ending[0] === ":", operand });
        } else {
          malformed = true;
          parts.push(found);
          for (const part of operand) parts.push(part);
        }
      } else if (found === "}" && depth > 0) return true;
      else {
        malformed ||= found !== "}";
        parts.push(found);
      }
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
