import { TestEnvError, type Warn } from "../base/error.ts";
import { nearest } from "../base/nearest.ts";
import { quote } from "../base/text.ts";
import { readTemplate } from "../formats/brace_template.ts";
import type { Table, Tree } from "../formats/tree.ts";
import { originOf, readBoolean, readString, readStrings, wrongType } from "./fields.ts";
import { readLeaks } from "./leaks.ts";
import { readLineEntry } from "./line_entry.ts";
import { readTableEntry } from "./table_entry.ts";
import type { EnvFile, Layer, Section } from "./types.ts";

const PYTEST_OPTIONS = ["env_files", "env_files_skip_if_set"];
const OWN_OPTIONS = [...PYTEST_OPTIONS, "env", "extends", "inherit", "leaks", "platform", "profile", "options"];
export const OPTIONS: Record<Section["dialect"], string[]> = {
  "testenv": OWN_OPTIONS,
  "testenv ini": OWN_OPTIONS,
  "pytest table": PYTEST_OPTIONS,
  "pytest lines": [...PYTEST_OPTIONS, "env"],
  "env file": ["platform", "purpose"],
};

function readEnvFiles(tree: Tree, section: Section): EnvFile[] {
  return readStrings("env_files", tree, section).map((item) => {
    const origin = originOf(item, section);
    if (item.text.includes("\0")) wrongType("env_files", "paths with no NUL", item, section);
    return { path: readTemplate(item.text, "env_files", origin), root: section.root, origin };
  });
}

function readInherit(tree: Tree, section: Section): Layer["inherit"] {
  const patterns = readStrings("inherit", tree, section).map((item) => item.text);
  return { patterns, origin: originOf(tree, section) };
}

function checkExtends(tree: Tree, table: Table, section: Section): void {
  if (table !== section.table) {
    wrongType("extends", "at the top of the section, not in a platform or profile", tree, section);
  }
  readString("extends", tree, section);
}

function checkReservedOptions(tree: Tree, section: Section): void {
  if (tree.kind === "table" && tree.fields.size === 0) return;
  throw new TestEnvError(
    'Cannot read "options": the key is reserved, and holds nothing yet. Move its keys up, beside the variables.',
    originOf(tree, section),
  );
}

/** Reads the option `key` of `table` into `layer`. */
function readOption(layer: Layer, key: string, table: Table, section: Section): void {
  const tree = table.fields.get(key)!;
  switch (key) {
    case "env":
      for (const line of readStrings(key, tree, section)) layer.entries.push(readLineEntry(line, section));
      break;
    case "env_files":
      layer.envFiles = readEnvFiles(tree, section);
      break;
    case "env_files_skip_if_set":
      layer.skipIfSet = readBoolean(key, tree, section);
      break;
    case "leaks":
      layer.leaks = readLeaks(tree, section);
      break;
    case "inherit":
      layer.inherit = readInherit(tree, section);
      break;
    case "extends":
      checkExtends(tree, table, section);
      break;
    case "options":
      checkReservedOptions(tree, section);
      break;
  }
}

/** Reads one table's options and entries. The options that lead to other layers are left to the caller. */
export function readLayer(table: Table, section: Section, delimiter: string, warn: Warn): Layer {
  const options = OPTIONS[section.dialect];
  const layer: Layer = { entries: [] };
  for (const [key, tree] of table.fields) {
    if (options.includes(key)) {
      readOption(layer, key, table, section);
      continue;
    }
    // The other keys of [pytest] are pytest's own, and "$schema" is for editors.
    if (section.dialect === "pytest lines" || key === "$schema") continue;
    if (key !== key.toUpperCase()) refuseNearMiss(key, options, tree, section);
    layer.entries.push(readTableEntry(key, tree, section, delimiter, warn));
  }
  return layer;
}

/** A short option gets few, since a variable's name may well be close to it. */
function typosAllowedIn(option: string): number {
  if (option.length < 5) return 0;
  return option.length < 12 ? 1 : 3;
}

/** Throws if `key` is one of `options`, misspelt. */
function refuseNearMiss(key: string, options: string[], tree: Tree, section: Section): void {
  if (section.dialect === "env file" && tree.kind !== "table") return;
  const candidates = tree.kind === "table" ? [...options, "testenv"] : options;
  const meant = key === "envs" && options.includes("env") ? "env" : nearest(key, candidates, typosAllowedIn);
  if (meant === undefined || meant === key) return;
  throw new TestEnvError(
    `Cannot read ${quote(key)}: there is no such option. Did you mean ${quote(meant)}? ` +
      'For a variable of this name, write env = ["NAME=value"].',
    originOf(tree, section),
  );
}
