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
import type { Entry, Section } from "./types.ts";

/** An entry with one of these needs no value. */
const MARKS = ["required", "secret", "may_leak", ...GUARDS];
const ENTRY_KEYS = ["value", "transform", "skip_if_set", "unset", "separator", "temp_dir", ...MARKS];

function itemTexts(name: string, value: Tree, section: Section): string[] {
  if (section.dialect === "pytest table") return [pythonText(value)];
  return (value.kind === "list" ? value.items : [value]).map((item) =>
    "text" in item && item.kind !== "null"
      ? item.text
      : wrongType(name, "text, a number, a boolean, a date or a flat list of those. Put JSON in quotes", item, section)
  );
}

/** Reads `NAME = value` or `NAME = { … }`. A list is joined with `delimiter`, unless the entry has its own. */
export function readTableEntry(name: string, tree: Tree, section: Section, delimiter: string, warn: Warn): Entry {
  const origin = originOf(tree, section);
  const fields = tree.kind === "table" ? tree.fields : new Map([["value", tree]]);
  function refuse(problem: string, at: Tree = tree): never {
    throw new TestEnvError(`Cannot read ${quote(name)}: ${problem}`, originOf(at, section));
  }
  const flag = (key: string): boolean | undefined => {
    const field = fields.get(key);
    return field && readBoolean(key, field, section);
  };

  checkVariable(name, "", origin);
  for (const [key, field] of fields) {
    if (ENTRY_KEYS.includes(key)) continue;
    refuse(`unknown key ${quote(key)}.${didYouMean(key, ENTRY_KEYS)} An entry has ${ENTRY_KEYS.join(", ")}.`, field);
  }

  const value = fields.get("value");
  const hint = fields.get("required");
  const separator = fields.get("separator");
  const isTempDir = flag("temp_dir");
  if (isTempDir && (value || flag("unset"))) {
    refuse(`it has both temp_dir and ${value ? "a value" : "unset"}. Remove one.`);
  }
  const operation = flag("unset") || value?.kind === "null" ? "unset" : value || isTempDir ? "set" : "keep";
  if (hint && hint.kind !== "string" && hint.kind !== "boolean") {
    wrongType("required", "true, false or a hint in quotes", hint, section);
  }
  const required = hint?.kind === "string" ? hint.text : flag("required") ? "" : undefined;
  if (operation === "keep" && !MARKS.some((key) => fields.has(key))) {
    refuse("it has no value. Add value, unset or required.");
  }
  if (operation === "unset" && required !== undefined) refuse("it is both unset and required. Remove one.");
  if (name.includes("*") && (operation === "set" || required !== undefined)) {
    refuse("a pattern works only with unset, secret, may_leak and guards. Name each variable.");
  }

  const isEnvFile = section.dialect === "env file";
  const transform = flag("transform") ?? isEnvFile;
  const joiner = separator ? readString("separator", separator, section) : delimiter;
  const items = (operation === "set" && value ? itemTexts(name, value, section) : []).map((text): Template => {
    checkVariable(name, text + joiner, origin);
    if (!transform) return text;
    return isEnvFile
      ? parseShellTemplate(text, "toml", name, origin, warn)
      : readTemplate(text, name, origin, "remove transform");
  });
  const text = items.length === 1 ? items[0] : joinTemplates(items, joiner);
  const skipIfSet = flag("skip_if_set");
  const secret = flag("secret");
  const guards = GUARDS.filter((kind) => fields.has(kind)).map((kind) =>
    readGuard(name, kind, fields.get(kind)!, section)
  );
  return {
    name,
    operation,
    isTempDir,
    guards,
    text,
    origin,
    root: section.root,
    skipIfSet,
    secret,
    required,
    mayLeak: flag("may_leak"),
  };
}
