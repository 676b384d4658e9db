// Edits of JSON, with or without comments, that only insert. Each gives `undefined` where it cannot be sure.
import { readJson } from "@testenv/core/internal";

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

function spanAt(text: string, keys: readonly string[]): Span | undefined {
  let span = spansOf(text);
  for (const key of keys) {
    const children: Span[] = span?.token === "{" ? span.children : [];
    const at = children.findLastIndex(({ token }, index) => index % 2 === 0 && JSON.parse(token) === key);
    span = at < 0 ? undefined : children[at + 1];
  }
  return span;
}

const insert = (text: string, at: number, added: string): string => text.slice(0, at) + added + text.slice(at);

/** Gives a list or an object a new first member, laid out as the next one is. */
function prepend(text: string, { start, children: [first] }: Span, member: string): string {
  if (!first) return insert(text, start + 1, text[start] === "{" ? ` ${member} ` : member);
  const gap = text.slice(start + 1, first.start);
  const ownLine = /\r?\n[ \t]*(?=[^\n]*$)/.exec(gap)?.[0];
  if (!ownLine) return insert(text, start + 1 + gap.length - gap.trimStart().length, `${member}, `);
  // A comment stays on the line of the bracket, or above the member that it is about.
  const comment = /^[ \t]*(\/\/[^\r\n]*)?(?=\r?\n)/.exec(gap)?.[0] ?? "";
  return insert(text, start + 1 + comment.length, `${ownLine}${member},`);
}

/** Puts a key that the object at `keys` does not have first in it. `value` is JSON. */
export function addToJsonObject(text: string, keys: readonly string[], key: string, value: string): string | undefined {
  const object = spanAt(text, keys);
  if (object?.token !== "{" || spanAt(text, [...keys, key])) return undefined;
  return prepend(text, object, `${JSON.stringify(key)}: ${value}`);
}

/** Puts `item` first in the list at `keys`. The list may be missing, or be one string. */
export function addToJsonList(text: string, keys: readonly string[], item: string): string | undefined {
  const list = spanAt(text, keys);
  const quoted = JSON.stringify(item);
  if (!list) return addToJsonObject(text, keys.slice(0, -1), keys.at(-1)!, `[${quoted}]`);
  if (list.token === "[") return prepend(text, list, quoted);
  if (list.token[0] !== '"') return undefined;
  return insert(insert(text, list.start + list.token.length, "]"), list.start, `[${quoted}, `);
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
  return insert(text, span.start + before.length, JSON.stringify(added).slice(1, -1));
}
