import { TestEnvError } from "../base/error.ts";
import { checkDepth } from "../base/limits.ts";
import { quote } from "../base/text.ts";
import { newTable, type Scalar, type Table } from "./tree.ts";

const HEADER = /^\[([^[\]]*)\]\s*(?:[#;]|$)/;

/** A line that is neither blank nor a comment. */
interface Line {
  /** Its text, trimmed. */
  readonly content: string;
  readonly number: number;
  readonly indent: number;
}

/** A key whose value may go on in the lines below it. */
interface OpenKey {
  readonly key: string;
  readonly line: Line;
  readonly items: Scalar[];
}

/** What a header that is written the wrong way may be meant to name. */
function withoutBrackets(content: string): string {
  return content.slice(0, 200).replace(/[[\](){}\s]/g, "");
}

/**
 * Reads the named sections of an INI file as pytest does, and those below them (`[name.more]`). The rest may be another
 * tool's dialect, and is passed over. A value that goes on over indented lines is a list of those lines.
 */
export function readIni(text: string, file: string, sections: readonly string[]): Table {
  const root = newTable(1);
  // There is none in a section that is passed over.
  let section: Table | undefined;

  function fail(problem: string, line: Line, column = line.indent + 1): never {
    throw new TestEnvError(`Cannot read the INI: ${problem}.`, { file, line: line.number, column });
  }

  function isHeader({ content }: Line): boolean {
    if (content[0] === "[") return true;
    const bare = withoutBrackets(content);
    return bare !== content && sections.includes(bare);
  }

  function readHeader(line: Line): string {
    const name = HEADER.exec(line.content)?.[1];
    if (name !== undefined) return name;
    const bare = withoutBrackets(line.content);
    if (section || sections.some((wanted) => bare.startsWith(wanted))) {
      fail('expected a header such as [name]. Close it with "]", and put nothing after it', line);
    }
    return "";
  }

  function openSection(name: string, line: Line): Table | undefined {
    const keys = name.trim().split(".");
    if (!sections.includes(keys[0])) return undefined;
    checkDepth(keys.length, "the INI", () => ({ file, line: line.number }));
    let table = root;
    for (const key of keys) {
      const next = table.fields.get(key) ?? newTable(line.number);
      if (next.kind !== "table") fail(`${quote(key)} is already a key on line ${next.line}. Rename one`, line, 1);
      table.fields.set(key, next);
      table = next;
    }
    return table;
  }

  function addField(table: Table, key: string, value: Scalar, line: Line): void {
    if (!key) fail('expected "key = value". Indent a line that continues the one above', line);
    const earlier = table.fields.get(key);
    if (earlier) fail(`${quote(key)} is already defined on line ${earlier.line}. Remove one of the two`, line);
    table.fields.set(key, value);
  }

  function readPair(line: Line): OpenKey {
    const separator = line.content.search(/[=:]/);
    const key = separator < 0 ? "" : line.content.slice(0, separator).trim();
    const value: Scalar = { kind: "string", text: line.content.slice(separator + 1).trim(), line: line.number };
    if (section) addField(section, key, value, line);
    return { key, line, items: value.text ? [value] : [] };
  }

  function continueValue(open: OpenKey, line: Line): void {
    open.items.push({ kind: "string", text: line.content, line: line.number });
    section?.fields.set(open.key, { kind: "list", items: open.items, line: open.line.number });
  }

  let openKey: OpenKey | undefined;
  text.split("\n").forEach((raw, index) => {
    const content = raw.trim();
    if (content === "" || content[0] === "#" || content[0] === ";") return;
    const line: Line = { content, number: index + 1, indent: raw.length - raw.trimStart().length };
    if (openKey && line.indent > openKey.line.indent) {
      continueValue(openKey, line);
    } else if (isHeader(line)) {
      openKey = undefined;
      section = openSection(readHeader(line), line);
    } else {
      openKey = readPair(line);
    }
  });
  return root;
}
