import type { Origin } from "../base/error.ts";
import { quote } from "../base/text.ts";
import { Cursor } from "./cursor.ts";
import { readScalar, readString } from "./toml_scalar.ts";
import { newTable, type Table, type Tree } from "./tree.ts";

const SPACES = /[ \t]*/y;
// deno-lint-ignore no-control-regex
const SPACES_AND_COMMENT = /[ \t]*(?:#[^\0-\x08\n-\x1f\x7f]*)?/y;
const BARE_KEY = /[\w-]*/y;

/** Reads TOML 1.1 with "\n" line ends, and keeps lines, key order and the spelling of floats and dates. */
export function readToml(text: string, file: string): Table {
  const cursor: Cursor = new Cursor(text, file, "TOML");
  // How a table or list came to be decides what may add to it. One that was written as a value is not in here: it is
  // closed.
  const madeBy = new Map<Tree, "header" | "longer header" | "dotted key">();

  function skipBlank(): void {
    do cursor.match(SPACES_AND_COMMENT); while (cursor.eat("\n"));
  }

  function readKey(): string {
    const mark = text[cursor.at];
    if (mark === '"' || mark === "'") return readString(cursor, false);
    const key = cursor.match(BARE_KEY);
    if (!key) cursor.fail("expected a key. Put an unusual one in quotes");
    return key;
  }

  function readKeys(): string[] {
    const keys: string[] = [];
    do {
      cursor.match(SPACES);
      keys.push(readKey());
      cursor.checkDepth(keys.length);
      cursor.match(SPACES);
    } while (cursor.eat("."));
    return keys;
  }

  function redefined(key: string, earlier: Tree, origin: Origin): never {
    cursor.fail(`${quote(key)} is already defined on line ${earlier.line}. Remove one of the two`, origin);
  }

  /** Follows all keys but the last, and makes the tables that are missing. */
  function parentOf(table: Table, keys: string[], how: "longer header" | "dotted key", origin: Origin): Table {
    for (const key of keys.slice(0, -1)) {
      let next = table.fields.get(key);
      if (!next) {
        next = newTable(origin.line!);
        table.fields.set(key, next);
        madeBy.set(next, how);
      }
      if (!madeBy.has(next) || (how === "dotted key" && madeBy.get(next) === "header")) redefined(key, next, origin);
      if (how === "dotted key") madeBy.set(next, how);
      table = (next.kind === "list" ? next.items.at(-1) : next) as Table;
    }
    return table;
  }

  function readPair(table: Table, depth: number): void {
    const origin = cursor.origin();
    const keys = readKeys();
    if (!cursor.eat("=")) cursor.fail('expected "=" after the key. Write NAME = "value"');
    cursor.match(SPACES);
    const { fields } = parentOf(table, keys, "dotted key", origin);
    const key = keys[keys.length - 1];
    if (fields.has(key)) redefined(key, fields.get(key)!, origin);
    cursor.checkKeys(fields.size);
    fields.set(key, readValue(origin.line!, depth + keys.length - 1));
  }

  function readValue(line: number, depth: number): Tree {
    cursor.checkDepth(depth);
    if (cursor.eat("[")) {
      const items: Tree[] = [];
      cursor.readItems("]", skipBlank, () => items.push(readValue(cursor.line(), depth + 1)));
      return { kind: "list", items, line };
    }
    if (!cursor.eat("{")) return readScalar(cursor, line);
    const table = newTable(line);
    cursor.readItems("}", skipBlank, () => readPair(table, depth + 1));
    return table;
  }

  function readHeader(root: Table): Table {
    const origin = cursor.origin();
    cursor.eat("[");
    const isListItem = cursor.eat("[");
    const closer = isListItem ? "]]" : "]";
    const keys = readKeys();
    if (!cursor.eat(closer)) cursor.fail(`the header is not closed. Add "${closer}"`);
    const { fields } = parentOf(root, keys, "longer header", origin);
    const key = keys[keys.length - 1];
    const line = origin.line!;
    const earlier = fields.get(key);
    const target: Tree = earlier ?? (isListItem ? { kind: "list", items: [], line } : newTable(line));
    const canReopen = isListItem
      ? target.kind === "list" && madeBy.has(target)
      : madeBy.get(target) === "longer header";
    if (earlier && !canReopen) redefined(key, earlier, origin);
    fields.set(key, target);
    madeBy.set(target, "header");
    if (target.kind !== "list") return target as Table;
    const table = newTable(line);
    target.items.push(table);
    return table;
  }

  const root = newTable(1);
  let table = root;
  skipBlank();
  while (cursor.at < text.length) {
    if (text[cursor.at] === "[") table = readHeader(root);
    else readPair(table, 0);
    cursor.match(SPACES_AND_COMMENT);
    if (cursor.at < text.length && text[cursor.at] !== "\n") {
      cursor.fail("expected the end of the line. Put text in quotes, and each key on its own line");
    }
    skipBlank();
  }
  return root;
}
