import { TestEnvError } from "../base/error.ts";
import { checkFileSize, MAX_FILE_BYTES, sizeOf } from "../base/limits.ts";
import { quote } from "../base/text.ts";
import { refuseNul } from "../formats/decode.ts";
import type { Reader } from "../formats/reader.ts";
import { fieldAt, type Table, type Tree } from "../formats/tree.ts";
import { hasEnvfileFlag } from "./addopts.ts";
import { type ConfigFormat, formatOf } from "./config_format.ts";
import { OPTIONS } from "./layer.ts";
import {
  mayHaveMisspeltKey,
  refuseMisspeltIniHeader,
  refuseMisspeltKey,
  refuseMisspeltTable,
} from "./misspelt_header.ts";
import { isWhollyOurs, withOutside } from "./outside_section.ts";
import type { Section } from "./types.ts";

/** Parses a file that may not be for us, and so may be broken with no harm. */
function parseIfSound(text: string, file: string, format: ConfigFormat): Tree | undefined {
  try {
    return format.parse(text, file);
  } catch (error) {
    if (error instanceof TestEnvError) return undefined;
    throw error;
  }
}

function textOfShared(path: string, reader: Reader): string {
  try {
    return reader.uncheckedText(path);
  } catch (error) {
    if (!(error instanceof TestEnvError)) throw error;
    error.message += " The file may hold the config. If another one does, name that with TESTENV_CONFIG.";
    throw error;
  }
}

/** Parses another tool's file, if it may have something for us. */
function parseShared(text: string, file: string, format: ConfigFormat): Tree | undefined {
  // Without its NULs, a file in UTF-16 with no mark still shows whether it is for us.
  if (format.mentions!(text.replaceAll("\0", ""))) {
    checkFileSize(sizeOf(text), file);
    refuseNul(text, file);
    return format.parse(text, file);
  }
  // TOML has more ways to spell a section than `mentions` knows.
  const isWorthParsing = format.syntax === "toml" || (format.syntax === "json" && mayHaveMisspeltKey(text));
  return isWorthParsing && text.length <= MAX_FILE_BYTES ? parseIfSound(text, file, format) : undefined;
}

function readShared(text: string, file: string, format: ConfigFormat): Tree | undefined {
  const tree = parseShared(text, file, format);
  if (tree && format.syntax === "toml") refuseMisspeltTable(tree, file, format);
  if (tree && format.syntax === "json") refuseMisspeltKey(tree, file);
  return tree;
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

/** [pytest] is pytest's own section. It is ours only when it says something of the environment. */
function hasLinesForUs(table: Table, path: string): boolean {
  return OPTIONS["pytest lines"].some((key) => table.fields.has(key)) || hasEnvfileFlag(table, path);
}

/** The sections that a file has for us. Only pytest's files can have two: a table, and lines. */
export function readSections(path: string, reader: Reader): Section[] {
  const name = reader.paths.basename(path);
  const format = formatOf(name);
  const file = reader.nameOf(path);
  const text = format.mentions ? textOfShared(path, reader) : reader.text(path);
  const tree = format.mentions ? readShared(text, file, format) : format.parse(text, file);
  if (format.syntax === "ini") refuseMisspeltIniHeader(text, file, format);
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
    if (dialect === "pytest lines" && !hasLinesForUs(table, path)) continue;
    sections.push({ table, dialect, ...source });
  }
  if (tree.kind !== "table" || !format.headerIsOptional) return sections;
  if (sections.length === 0) return [{ table: tree, dialect: "testenv", ...source }];
  if (format.syntax !== "toml" || !isWhollyOurs(name, text, tree)) return sections;
  return sections.map((section) => ({ ...section, table: withOutside(section.table, tree, file) }));
}
