import type { Tree } from "../formats/tree.ts";

const ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\\": "\\\\", "'": "\\'" };

function floatText(spelling: string): string {
  if (/inf|nan/.test(spelling)) return spelling.replace(/^\+|^-(?=nan)/, "");
  const number = Number(spelling.replaceAll("_", ""));
  if (!Number.isFinite(number)) return number < 0 ? "-inf" : "inf";
  const size = Math.abs(number);
  if (size >= 1e16 || (size > 0 && size < 1e-4)) return number.toExponential().replace(/(?<=e[+-])\d$/, "0$&");
  if (Object.is(number, -0)) return "-0.0";
  return Number.isInteger(number) ? `${number}.0` : String(number);
}

function dateText(spelling: string): string {
  const withSpace = spelling.toUpperCase().replace("T", " ");
  const withOffset = withSpace.replace(/Z$|-00:00$/, "+00:00");
  return withOffset.replace(
    /(\d\d:\d\d)(:\d\d)?(?:\.(\d+))?/,
    (_, minutes: string, seconds = ":00", fraction = "") => {
      const microseconds = fraction.padEnd(6, "0").slice(0, 6);
      return minutes + seconds + (Number(microseconds) ? `.${microseconds}` : "");
    },
  );
}

function numericEscape(code: number): string {
  const digits = code.toString(16);
  if (code < 0x100) return `\\x${digits.padStart(2, "0")}`;
  if (code < 0x10000) return `\\u${digits.padStart(4, "0")}`;
  return `\\U${digits.padStart(8, "0")}`;
}

function stringRepr(text: string): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(/[\\']|(?! )[\p{C}\p{Z}]/gu, (char) => {
    if (char === "'" && mark === '"') return char;
    return ESCAPES[char] ?? numericEscape(char.codePointAt(0)!);
  });
  return mark + escaped + mark;
}

function repr(tree: Tree): string {
  return tree.kind === "string" ? stringRepr(tree.text) : pythonText(tree);
}

/** What Python's `str()` makes of a TOML value, which is what pytest-env sets. */
export function pythonText(tree: Tree): string {
  switch (tree.kind) {
    case "boolean":
      return tree.text === "true" ? "True" : "False";
    case "float":
      return floatText(tree.text);
    case "date":
      return dateText(tree.text);
    case "list":
      return `[${tree.items.map(repr).join(", ")}]`;
    case "table":
      return `{${Array.from(tree.fields, ([key, value]) => `${stringRepr(key)}: ${repr(value)}`).join(", ")}}`;
    default:
      return tree.text;
  }
}
