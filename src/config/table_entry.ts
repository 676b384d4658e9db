import { TestEnvError, type Warn } from "../base/error.ts";
import { checkVariable } from "../base/limits.ts";
import { didYouMean } from "../base/nearest.ts";
import { quote } from "../base/text.ts";
import { readTemplate } from "../formats/brace_template.ts";
import { parseShellTemplate } from "../formats/shell_template.ts";
import { joinTemplates, type Template } from "../formats/template.ts";
import type { Tree } from "../formats/tree.ts";
import { originOf, readBoolean, readString, wrongType } from "./fields.ts";
import { GUARDS, readGuard } from "./guard.ts";
import { pythonText } from "./python_text.ts";
import type { Entry, Guard, Section } from "./types.ts";

/** An entry with one of these needs no value. */
const MARKS = ["unset", "required", "secret", "may_leak", "per_worker", ...GUARDS];
const ENTRY_KEYS = ["value", "transform", "skip_if_set", "separator", "temp_dir", ...MARKS];

/** An entry as the file has it. `NAME = value` stands for `NAME = { value = value }`. */
interface WrittenEntry {
  readonly name: string;
  readonly tree: Tree;
  readonly fields: ReadonlyMap<string, Tree>;
  readonly section: Section;
}

function refuse({ name, tree, section }: WrittenEntry, problem: string, at: Tree = tree): never {
  throw new TestEnvError(`Cannot read ${quote(name)}: ${problem}`, originOf(at, section));
}

function readFlag({ fields, section }: WrittenEntry, key: string): boolean | undefined {
  const field = fields.get(key);
  return field && readBoolean(key, field, section);
}

function checkKeys(written: WrittenEntry): void {
  for (const [key, field] of written.fields) {
    if (ENTRY_KEYS.includes(key)) continue;
    const problem = `unknown key ${quote(key)}.${didYouMean(key, ENTRY_KEYS)} An entry has ${ENTRY_KEYS.join(", ")}.`;
    refuse(written, problem, field);
  }
}

function readOperation(written: WrittenEntry, isTempDir: boolean | undefined): Entry["operation"] {
  const value = written.fields.get("value");
  if (isTempDir && value) refuse(written, "it has both temp_dir and a value. Remove one.");
  const isUnset = readFlag(written, "unset");
  if (isTempDir && isUnset) refuse(written, "it has both temp_dir and unset. Remove one.");
  if (isUnset || value?.kind === "null") return "unset";
  return value || isTempDir ? "set" : "keep";
}

/** The hint of a required variable, which is empty for `required = true`. */
function readRequired(written: WrittenEntry): string | undefined {
  const field = written.fields.get("required");
  if (!field) return undefined;
  if (field.kind === "string") return field.text;
  if (field.kind !== "boolean") wrongType("required", "true, false or a hint in quotes", field, written.section);
  return readFlag(written, "required") ? "" : undefined;
}

/** Throws if the keys do not make sense together. */
function checkCombination(written: WrittenEntry, operation: Entry["operation"], isRequired: boolean): void {
  if (operation === "keep" && !MARKS.some((key) => written.fields.has(key))) {
    refuse(written, 'it has no value. Add value = "…", unset = true or required = true.');
  }
  if (operation === "unset" && isRequired) refuse(written, "it is both unset and required. Remove one.");
  if (written.name.includes("*") && (operation === "set" || isRequired || written.fields.has("per_worker"))) {
    refuse(
      written,
      "a pattern works only with unset, secret, may_leak and guards. Write out the name of each variable, with no *.",
    );
  }
}

function itemTexts(name: string, value: Tree, section: Section): string[] {
  if (section.dialect === "pytest table") return [pythonText(value)];
  const items = value.kind === "list" ? value.items : [value];
  return items.map((item) => {
    if ("text" in item && item.kind !== "null") return item.text;
    wrongType(name, "text, a number, a boolean, a date or a flat list of those. Put JSON in quotes", item, section);
  });
}

/** The value to set. An entry that sets none gets an empty one, but its other keys are still checked. */
function readText(written: WrittenEntry, operation: Entry["operation"], delimiter: string, warn: Warn): Template {
  const { name, tree, fields, section } = written;
  const isEnvFile = section.dialect === "env file";
  const transform = readFlag(written, "transform") ?? isEnvFile;
  const ownSeparator = fields.get("separator");
  const separator = ownSeparator ? readString("separator", ownSeparator, section) : delimiter;
  const value = fields.get("value");
  if (operation !== "set" || !value) return "";

  const origin = originOf(tree, section);
  const items = itemTexts(name, value, section).map((text): Template => {
    checkVariable(name, text + separator, origin);
    if (!transform) return text;
    if (isEnvFile) return parseShellTemplate(text, "toml", name, origin, warn);
    return readTemplate(text, name, origin, "remove transform");
  });
  return items.length === 1 ? items[0] : joinTemplates(items, separator);
}

function readGuards({ name, fields, section }: WrittenEntry): Guard[] {
  const kinds = GUARDS.filter((kind) => fields.has(kind));
  return kinds.map((kind) => readGuard(name, kind, fields.get(kind)!, section));
}

/** Reads `NAME = value` or `NAME = { … }`. A list is joined with `delimiter`, unless the entry has its own. */
export function readTableEntry(name: string, tree: Tree, section: Section, delimiter: string, warn: Warn): Entry {
  const origin = originOf(tree, section);
  const fields = tree.kind === "table" ? tree.fields : new Map([["value", tree]]);
  const written: WrittenEntry = { name, tree, fields, section };
  checkVariable(name, "", origin);
  checkKeys(written);

  const isTempDir = readFlag(written, "temp_dir");
  const operation = readOperation(written, isTempDir);
  const required = readRequired(written);
  checkCombination(written, operation, required !== undefined);

  const text = readText(written, operation, delimiter, warn);
  const skipIfSet = readFlag(written, "skip_if_set");
  const secret = readFlag(written, "secret");
  const guards = readGuards(written);
  const mayLeak = readFlag(written, "may_leak");
  const perWorker = readFlag(written, "per_worker");
  const liftsUnset = readFlag(written, "unset") === false && operation !== "unset";
  const marks = { liftsUnset, secret, required, mayLeak, perWorker, guards };
  return { name, operation, isTempDir, text, origin, root: section.root, skipIfSet, ...marks };
}
