/** What stands in for a secret. */
export const MASK = "***";

// Control characters, and the invisible ones that break a line or reorder it.
// deno-lint-ignore no-control-regex
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Keeps a user's text on one line, and out of the terminal's control. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => SHORT_ESCAPES[char] ?? unicodeEscape(char));
}

export function unicodeEscape(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** A name as messages show it. */
export function quote(name: string): string {
  return `"${printable(name.length > 100 ? `${name.slice(0, 100)}…` : name)}"`;
}

/** A list of names as messages show it, cut short when it is long. */
export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, 50).map(printable).join(", ");
  return names.length > 50 ? `${shown} and ${names.length - 50} more` : shown;
}

/** Whether `text` is these pieces with anything between them. There is no backtracking, so no pattern is slow. */
export function matchesPieces(pieces: string[], text: string): boolean {
  if (pieces.length === 1) return pieces[0] === text;
  const last = pieces[pieces.length - 1];
  if (!text.startsWith(pieces[0]) || !text.endsWith(last)) return false;
  let at = pieces[0].length;
  for (let index = 1; index < pieces.length - 1; index++) {
    at = text.indexOf(pieces[index], at);
    if (at < 0) return false;
    at += pieces[index].length;
  }
  return at <= text.length - last.length;
}
