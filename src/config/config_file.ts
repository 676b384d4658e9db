import { TestEnvError } from "../base/error.ts";
import { quote } from "../base/text.ts";
import { refuseNul } from "../formats/decode.ts";
import type { Reader } from "../formats/reader.ts";
import { fieldAt, type Table, type Tree } from "../formats/tree.ts";
import { type ConfigFormat, formatOf } from "./config_format.ts";
import { CONFIG_FILES } from "./file_names.ts";
import { OPTIONS } from "./layer.ts";
import type { Section } from "./types.ts";

/** What any spelling of a section that `mentions` may miss has in it: an escape, or an inline table for pytest. */
const OTHER_SPELLING = /\\[uUx]|\{[^\n]{0,200}pytest/;
const NEAR_HEADER = /^\[(?:tool\.)?(?:py)?test[-_.]?env\]/im;

/** Parses a file that may not be for us, and so may be broken with no harm. */
function parseIfSound(text: string, file: string, format: ConfigFormat): Tree | undefined {
  try {
    return format.parse(text, file);
  } catch (error) {
    if (error instanceof TestEnvError) return undefined;
    throw error;
  }
}

/** Warns of a TOML header that is nearly ours, such as `[test_env]`. */
function warnOfMisspeltHeader(text: string, file: string, format: ConfigFormat, reader: Reader): void {
  const match = NEAR_HEADER.exec(text);
  if (!match) return;
  const written = match[0];
  const expected = `[${format.places[0].keys.join(".")}]`;
  if (written === expected) return;
  const line = text.slice(0, match.index).split("\n").length;
  reader.warn(`${written} is no section of this file, so it is ignored. Did you mean ${expected}?`, { file, line });
}

/** Reads another tool's file, if it may have something for us. */
function readShared(path: string, format: ConfigFormat, reader: Reader): Tree | undefined {
  const file = reader.nameOf(path);
  let text: string;
  try {
    text = reader.uncheckedText(path);
  } catch (error) {
    if (!(error instanceof TestEnvError)) throw error;
    reader.warn(`${error.message} The search went on without it.`);
    return undefined;
  }
  const isToml = path.endsWith(".toml");
  if (isToml) warnOfMisspeltHeader(text, file, format, reader);
  // Without its NULs, a file in UTF-16 with no mark still shows whether it is for us.
  if (!format.mentions!(text.replaceAll("\0", ""))) {
    return isToml && OTHER_SPELLING.test(text) ? parseIfSound(text, file, format) : undefined;
  }
  refuseNul(text, file);
  return format.parse(text, file);
}

/** Whether pytest would take the file as its own config, whatever is in that. */
export function isForPytest(path: string, reader: Reader): boolean {
  const name = reader.paths.basename(path);
  const format = formatOf(name);
  if (name.includes("pytest")) return true;
  const place = format.places.find(({ dialect }) => dialect === "pytest lines");
  if (!place) return false;
  const text = reader.uncheckedText(path);
  const tree = parseIfSound(text, name, format);
  return fieldAt(tree, place.keys) !== undefined;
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
  const file = reader.nameOf(path);
  const tree = format.mentions ? readShared(path, format, reader) : format.parse(reader.text(path), file);
  if (!tree) return [];
  const source = { path, file, root: reader.paths.dirname(path) };

  const sections: Section[] = [];
  for (const { dialect, keys } of format.places) {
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
    sections.push({ table, dialect, ...source });
  }
  if (tree.kind !== "table" || !format.headerIsOptional) return sections;
  if (sections.length === 0) return [{ table: tree, dialect: "testenv", ...source }];
  if (tree.fields.size > 1 && CONFIG_FILES.includes(name)) warnOfStrayKeys(tree, file, reader);
  return sections;
}
