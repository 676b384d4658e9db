// In a file of our own, what stands outside [testenv] is read as if it stood inside.
import { TestEnvError } from "../base/error.ts";
import { quote } from "../base/text.ts";
import type { Table, Tree } from "../formats/tree.ts";

const HEADER = /^[ \t]*\[[ \t]*["']?testenv["']?[ \t]*\]/m;
const GROUPS = ["profile", "platform"];

/** Other tools keep their settings in tables with lower-case names. */
function looksLikeOurs([key, field]: [string, Tree]): boolean {
  if (key === "$schema") return false;
  return field.kind !== "table" || key === key.toUpperCase();
}

/**
 * Whether a TOML file is ours as a whole. One with any other name may be shared with another tool, unless it has
 * entries and no `[testenv]`, but only longer headers such as `[testenv.profile.ci]`.
 */
export function isWhollyOurs(name: string, text: string, root: Table): boolean {
  return name.includes("testenv") || (!HEADER.test(text) && [...root.fields].some(looksLikeOurs));
}

function refuseTwice(key: string, one: Tree, other: Tree, file: string): never {
  throw new TestEnvError(
    `Cannot read ${quote(key)}: it is already defined on line ${Math.min(one.line, other.line)}. ` +
      "What stands outside [testenv] counts as inside. Remove one of the two.",
    { file, line: Math.max(one.line, other.line) },
  );
}

/** Joins two tables, in the order of the file. The keys of a group are the names of profiles or platforms. */
function join(outside: Table, inside: Table, file: string, isGroup: boolean): Table {
  const fields = new Map(outside.fields);
  for (const [key, field] of inside.fields) {
    const other = fields.get(key);
    if (!other || key === "$schema") {
      fields.set(key, field);
    } else if (field.kind === "table" && other.kind === "table" && (isGroup || GROUPS.includes(key))) {
      fields.set(key, join(other, field, file, !isGroup));
    } else {
      refuseTwice(key, other, field, file);
    }
  }
  const inOrder = [...fields].sort(([, one], [, other]) => one.line - other.line);
  return { kind: "table", fields: new Map(inOrder), line: Math.min(outside.line, inside.line) };
}

/** The section, with all that `root` has beside it. */
export function withOutside(section: Table, root: Table, file: string): Table {
  if (root.fields.size === 1) return section;
  const fields = new Map(root.fields);
  fields.delete("testenv");
  return join({ ...root, fields }, section, file, false);
}
