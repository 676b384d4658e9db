import { TestEnvError } from "../base/error.ts";
import { didYouMean } from "../base/nearest.ts";
import { quote } from "../base/text.ts";
import type { Tree } from "../formats/tree.ts";
import { originOf } from "./fields.ts";
import type { LeakMode, Leaks, Section } from "./types.ts";

const MODES = ["ignore", "warn", "restore", "error"];
const KEYS = ["tests", "files"];

function readMode(key: string, tree: Tree, section: Section): LeakMode {
  const text = tree.kind === "string" ? tree.text : "";
  if (MODES.includes(text)) return text as LeakMode;
  const other = key === "leaks" ? ', or a table such as { tests = "error", files = "restore" }' : "";
  throw new TestEnvError(
    `Cannot read ${quote(key)}: it must be "ignore", "warn", "restore" or "error"${other}.${didYouMean(text, MODES)}`,
    originOf(tree, section),
  );
}

/** Reads the option `leaks`. A plain word is for tests. */
export function readLeaks(tree: Tree, section: Section): Partial<Leaks> {
  if (tree.kind !== "table") return { tests: readMode("leaks", tree, section) };
  const leaks: Record<string, LeakMode> = {};
  for (const [key, field] of tree.fields) {
    if (!KEYS.includes(key)) {
      throw new TestEnvError(
        `Cannot read "leaks": unknown key ${quote(key)}.${didYouMean(key, KEYS)} Its keys are "tests" and "files".`,
        originOf(field, section),
      );
    }
    leaks[key] = readMode(`leaks.${key}`, field, section);
  }
  return leaks;
}
