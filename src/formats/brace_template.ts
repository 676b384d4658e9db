import { type Origin, TestEnvError } from "../base/error.ts";
import { checkDepth, checkValueSize } from "../base/limits.ts";
import { quote } from "../base/text.ts";
import { type Part, simplify, type Template } from "./template.ts";

const TOKEN = /\$?\{([A-Za-z_\xa1-\uffff][\w.()\xa1-\uffff-]*)(\}|:-)|\{\{|\}\}?|\{/g;

/** Reads `{NAME}`, `{NAME:-default}`, the same after a `$`, and `{{` `}}`. Gives `undefined` for any other brace. */
function parseBraceTemplate(text: string, origin: Origin): Template | undefined {
  let at = 0;

  function parseParts(depth: number): Part[] | undefined {
    checkDepth(depth, "the template", () => origin);
    const parts: Part[] = [];
    let openLiterals = 0;
    while (true) {
      TOKEN.lastIndex = at;
      const token = TOKEN.exec(text);
      parts.push(text.slice(at, token?.index));
      if (!token) return depth === 0 ? parts : undefined;
      at = TOKEN.lastIndex;
      const [found, name, ending] = token;
      // Inside a default, "}}" is a literal only where it closes a "{{". Otherwise its first brace ends the default.
      const isLiteral = found === "{{" || (found === "}}" && (depth === 0 || openLiterals > 0));
      if (ending === "}") {
        parts.push({ name, operator: "fail" });
      } else if (ending) {
        const operand = parseParts(depth + 1);
        if (!operand) return undefined;
        parts.push({ name, operator: "-", emptyIsUnset: true, operand });
      } else if (isLiteral) {
        openLiterals += found === "{{" ? 1 : -1;
        parts.push(found[0]);
      } else {
        const endsDefault = found !== "{" && depth > 0;
        at = token.index + 1;
        return endsDefault ? parts : undefined;
      }
    }
  }

  const parts = parseParts(0);
  return parts && simplify(parts);
}

/** Reads a `{NAME}` template. `escape` is the other way to a literal where it was written. */
export function readTemplate(text: string, name: string, origin: Origin, escape?: string): Template {
  if (!text.includes("{") && !text.includes("}")) return text;
  // "{{" is the longest spelling of one character, so this bounds the work before any is done.
  checkValueSize(text.length / 2, name, origin);
  const template = parseBraceTemplate(text, origin);
  if (template !== undefined) return template;
  throw new TestEnvError(
    `Cannot expand ${quote(name)}: it has a brace that is not part of {NAME} or {NAME:-default}. ` +
      `Write {{ and }} for literal braces${escape ? `, or ${escape}` : ""}.`,
    origin,
  );
}
