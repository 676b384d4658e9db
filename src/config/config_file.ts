import { TestEnvError } from "../base/error.ts";
import { quote } from "../base/text.ts";
import type { Reader } from "../formats/reader.ts";
import { fieldAt, type Table } from "../formats/tree.ts";
import { CONFIG_FILES, formatOf } from "./config_format.ts";
import { OPTIONS } from "./layer.ts";
import type { Section } from "./types.ts";

/** The text of another tool's file, or nothing when it has nothing for us. */
function readIfMentioned(path: string, mention: RegExp, reader: Reader): string | undefined {
  const held: Parameters<Reader["warn"]>[] = [];
  let text: string;
  try {
    text = reader.text(path, (...warning) => held.push(warning));
  } catch (error) {
    if (!(error instanceof TestEnvError)) throw error;
    reader.warn(`${error.message} The search went on without it.`);
    return undefined;
  }
  if (!mention.test(text)) return undefined;
  for (const warning of held) reader.warn(...warning);
  return text;
}

function warnOfStrayKeys(root: Table, file: string, reader: Reader): void {
  for (const [key, tree] of root.fields) {
    if (key === "$schema" || (tree.kind === "table" && key !== "profile" && key !== "platform")) continue;
    reader.warn(`${quote(key)} is outside [testenv], so it is ignored. Move it inside.`, { file, line: tree.line });
  }
}

/** The sections that a file has for us. Only pytest's files can have two: a table, and lines. */
export function readSections(path: string, reader: Reader): Section[] {
  const name = reader.paths.basename(path);
  const format = formatOf(name);
  const text = format.mention ? readIfMentioned(path, format.mention, reader) : reader.text(path);
  if (text === undefined) return [];
  const file = reader.nameOf(path);
  const tree = format.parse(text, file);
  const place = { path, file, root: reader.paths.dirname(path) };

  const sections: Section[] = [];
  for (const [dialect, ...keys] of format.places) {
    const table = fieldAt(tree, keys);
    if (!table) continue;
    if (table.kind !== "table") {
      throw new TestEnvError(
        `Cannot read ${quote(keys.join("."))}: it must be a table of options and variables.`,
        { file, line: table.line },
      );
    }
    // [pytest] is pytest's own section. It is ours only when it has one of our keys.
    if (dialect === "pytest lines" && !OPTIONS[dialect].some((key) => table.fields.has(key))) continue;
    sections.push({ table, dialect, ...place });
  }
  if (tree.kind !== "table" || !format.headerIsOptional) return sections;
  if (sections.length === 0) return [{ table: tree, dialect: "testenv", ...place }];
  if (tree.fields.size > 1 && CONFIG_FILES.includes(name)) warnOfStrayKeys(tree, file, reader);
  return sections;
}
