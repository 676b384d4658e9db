// The patterns by which a workspace names its packages, and a runner its projects.
import { matchesPieces } from "@testenv/core/internal";
import { kindAt, path } from "../system.ts";
import { entriesIn, fromHere } from "./project.ts";

/** `{a,b}/c` as `a/c` and `b/c`. */
function withoutBraces(pattern: string): string[] {
  const match = /\{([^{}]*)\}/.exec(pattern);
  if (!match) return [pattern];
  const before = pattern.slice(0, match.index);
  const after = pattern.slice(match.index + match[0].length);
  return match[1].split(",").flatMap((choice) => withoutBraces(before + choice + after));
}

function pathsBelow(start: string, segments: readonly string[]): string[] {
  const [first, ...rest] = segments;
  if (first === undefined) return kindAt(start) ? [fromHere(start)] : [];
  if (!first.includes("*")) return pathsBelow(path.join(start, first), rest);
  const { files, folders } = entriesIn(start);
  if (first === "**") {
    return [...pathsBelow(start, rest), ...folders.flatMap((name) => pathsBelow(path.join(start, name), segments))];
  }
  const fitting = [...folders, ...files].filter((name) => matchesPieces(first.split("*"), name));
  return fitting.flatMap((name) => pathsBelow(path.join(start, name), rest));
}

/** The files and folders that `patterns` name from `folder`. One that starts with "!" leaves out what it names. */
export function expandGlobs(patterns: readonly string[], folder: string): string[] {
  const expand = (pattern: string): string[] =>
    withoutBraces(pattern).flatMap((each) => pathsBelow(folder, each.split("/")));
  const leftOut = new Set(patterns.filter((each) => each.startsWith("!")).flatMap((each) => expand(each.slice(1))));
  const named = new Set(patterns.filter((each) => !each.startsWith("!")).flatMap(expand));
  return [...named].filter((found) => !leftOut.has(found));
}
