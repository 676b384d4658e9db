// Edits of JSON, with or without comments, that only insert. Each gives `undefined` where it cannot be sure.
import { readJson } from "@testenv/core/internal";
import { insertAll, insertionAtStart } from "./insertions.ts";

const TOKEN = /\/\/[^\n]*|\/\*[^]*?\*\/|"(?:[^"\\]|\\.)*"|[{}[\]]|[^\s{}[\],:"/]+/g;

/** A value's place in the text. An object's children are its keys and values in turn. */
interface Span {
  readonly start: number;
  readonly token: string;
  readonly children: Span[];
}

function spansOf(text: string): Span | undefined {
  try {
    readJson(text, "");
  } catch {
    return undefined;
  }
  const top: Span = { start: 0, token: "", children: [] };
  const open = [top];
  for (const match of text.matchAll(TOKEN)) {
    const [token] = match;
    if (token === "}" || token === "]") open.pop();
    else if (!token.startsWith("/")) {
      const span = { start: match.index, token, children: [] };
      open.at(-1)!.children.push(span);
      if (token === "{" || token === "[") open.push(span);
    }
  }
  return top.children[0];
}

/** The key of a list's item is its index. */
function childAt({ token, children }: Span, key: string): Span | undefined {
  if (token === "[") return children[Number(key)];
  const at = children.findLastIndex((child, index) => index % 2 === 0 && JSON.parse(child.token) === key);
  return at < 0 ? undefined : children[at + 1];
}

function spanAt(text: string, keys: readonly string[]): Span | undefined {
  return keys.reduce<Span | undefined>((span, key) => span && childAt(span, key), spansOf(text));
}

function prepend(text: string, { start, children: [first] }: Span, member: string): string {
  return insertAll(text, [insertionAtStart(text, start, first?.start, member)]);
}

/** Puts a key that the object at `keys` does not have first in it, and makes that object if need be. `value` is JSON. */
export function addToJsonObject(text: string, keys: readonly string[], key: string, value: string): string | undefined {
  const object = spanAt(text, keys);
  const isMissing = !object && keys.length > 0;
  if (isMissing) return addToJsonObject(text, keys.slice(0, -1), keys.at(-1)!, `{ ${JSON.stringify(key)}: ${value} }`);
  if (object?.token !== "{" || spanAt(text, [...keys, key])) return undefined;
  return prepend(text, object, `${JSON.stringify(key)}: ${value}`);
}

/** Puts `item` first in the list at `keys`. The list may be missing, or be one string. */
export function addToJsonList(text: string, keys: readonly string[], item: string | object): string | undefined {
  const list = spanAt(text, keys);
  const quoted = typeof item === "string" ? JSON.stringify(item) : JSON.stringify(item, null, 1).replace(/\n */g, " ");
  if (!list) return addToJsonObject(text, keys.slice(0, -1), keys.at(-1)!, `[${quoted}]`);
  if (list.token === "[") return prepend(text, list, quoted);
  if (list.token[0] !== '"') return undefined;
  return insertAll(text, [{ at: list.start, text: `[${quoted}, ` }, { at: list.start + list.token.length, text: "]" }]);
}

/** Inserts `added` in the string at `keys`. `offset` counts in the string's value, where an escape is one. */
export function addToJsonString(
  text: string,
  keys: readonly string[],
  offset: number,
  added: string,
): string | undefined {
  const span = spanAt(text, keys);
  if (span?.token[0] !== '"') return undefined;
  const before = span.token.match(/\\u....|\\.|[^]/g)!.slice(0, offset + 1).join("");
  return insertAll(text, [{ at: span.start + before.length, text: JSON.stringify(added).slice(1, -1) }]);
}
