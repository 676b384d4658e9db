import { TestEnvError } from "../base/error.ts";
import { checkDepth } from "../base/limits.ts";
import { quote } from "../base/text.ts";
import { newTable, type Table, type Tree } from "./tree.ts";

const HEADER = /^\[([^[\]]*)\]\s*(?:[#;]|$)/;

/**
 * Reads the named sections of an INI file as pytest does, and those below them (`[name.more]`). The rest may be another
 * tool's dialect, and is passed over. A value that goes on over indented lines is a list of those lines.
 */
export function readIni(text: string, file: string, sections: readonly string[]): Table {
  const root = newTable(1);
  let section: Table | undefined;
  let last: { key: string; indent: number; line: number; items: Tree[] } | undefined;

  function fail(problem: string, line: number, column: number): never {
    throw new TestEnvError(`Cannot read the INI: ${problem}.`, { file, line, column });
  }

  function openSection(name: string, line: number): Table | undefined {
    const keys = name.trim().split(".");
    if (!sections.includes(keys[0])) return undefined;
    checkDepth(keys.length, "the INI", () => ({ file, line }));
    let table = root;
    for (const key of keys) {
      const next = table.fields.get(key) ?? newTable(line);
      if (next.kind !== "table") fail(`${quote(key)} is already a key on line ${next.line}. Rename one`, line, 1);
      table.fields.set(key, table = next);
    }
    return table;
  }

  text.split("\n").forEach((raw, index) => {
    const content = raw.trim();
    const line = index + 1;
    if (content === "" || content[0] === "#" || content[0] === ";") return;
    const indent = raw.length - raw.trimStart().length;
    if (last && indent > last.indent) {
      last.items.push({ kind: "string", text: content, line });
      section?.fields.set(last.key, { kind: "list", items: last.items, line: last.line });
      return;
    }
    last = undefined;
    const bare = content.slice(0, 200).replace(/[[\](){}\s]/g, "");
    if (content[0] === "[" || (bare !== content && sections.includes(bare))) {
      const name = HEADER.exec(content)?.[1];
      if (name === undefined && (section || sections.some((wanted) => bare.startsWith(wanted)))) {
        fail('expected a header such as [name]. Close it with "]", and put nothing after it', line, indent + 1);
      }
      section = openSection(name ?? "", line);
      return;
    }
    const separator = content.search(/[=:]/);
    const key = content.slice(0, Math.max(separator, 0)).trim();
    const value: Tree = { kind: "string", text: content.slice(separator + 1).trim(), line };
    last = { key, indent, line, items: value.text ? [value] : [] };
    if (!section) return;
    if (!key) fail('expected "key = value". Indent a line that continues the one above', line, indent + 1);
    const earlier = section.fields.get(key);
    if (earlier) {
      fail(`${quote(key)} is already defined on line ${earlier.line}. Remove one of the two`, line, indent + 1);
    }
    section.fields.set(key, value);
  });
  return root;
}
