import { Cursor } from "./cursor.ts";
import { newTable, type Tree } from "./tree.ts";

const BLANK = /\s+|\/\/[^\n]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const KEYWORD = /true|false|null/y;
const STRING_PIECE = /[^"\\\n]+|\\./y;

/** Reads JSON with comments and trailing commas, and keeps lines, key order and the spelling of numbers. */
export function readJson(text: string, file: string): Tree {
  const cursor: Cursor = new Cursor(text, file, "JSON");

  function skipBlank(): void {
    while (true) {
      if (cursor.match(BLANK)) continue;
      if (!text.startsWith("/*", cursor.at)) return;
      const end = text.indexOf("*/", cursor.at + 2);
      if (end < 0) cursor.fail('this comment is not closed. Add "*/"');
      cursor.at = end + 2;
    }
  }

  function readString(): string {
    const origin = cursor.origin();
    const start = cursor.at;
    cursor.at++;
    while (cursor.match(STRING_PIECE)) continue;
    if (!cursor.eat('"')) cursor.fail("this string is not closed. Add its closing quote", origin);
    try {
      return JSON.parse(text.slice(start, cursor.at));
    } catch {
      cursor.fail("this string has a bad escape or a control character. Double each backslash", origin);
    }
  }

  function readField(fields: Map<string, Tree>, depth: number): void {
    const line = cursor.line();
    if (text[cursor.at] !== '"') cursor.fail("expected a key. Put it in double quotes");
    const key = readString();
    skipBlank();
    if (!cursor.eat(":")) cursor.fail('expected ":" after the key. Add one');
    skipBlank();
    cursor.checkKeys(fields.size);
    fields.set(key, readValue(line, depth));
  }

  function readValue(line: number, depth: number): Tree {
    cursor.checkDepth(depth);
    if (text[cursor.at] === '"') return { kind: "string", text: readString(), line };
    if (cursor.eat("[")) {
      const items: Tree[] = [];
      cursor.readItems("]", skipBlank, () => items.push(readValue(cursor.line(), depth + 1)));
      return { kind: "list", items, line };
    }
    if (cursor.eat("{")) {
      const table = newTable(line);
      cursor.readItems("}", skipBlank, () => readField(table.fields, depth + 1));
      return table;
    }
    const keyword = cursor.match(KEYWORD);
    if (keyword) return { kind: keyword === "null" ? "null" : "boolean", text: keyword, line };
    const number = cursor.match(NUMBER);
    if (!number) cursor.fail("expected a value. Put text in double quotes");
    return { kind: /[.eE]/.test(number) ? "float" : "integer", text: number, line };
  }

  skipBlank();
  const root = readValue(cursor.line(), 0);
  skipBlank();
  if (cursor.at < text.length) cursor.fail("expected the end of the file. Remove what follows the value");
  return root;
}
