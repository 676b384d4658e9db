// The patterns by which a workspace names its packages, and a runner its projects.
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

/** A list of characters in brackets, a run of stars, or any one character. */
const TOKEN = /\[[!^]?(?:\w-\w|[\w.])+\]|\*+|[^]/g;

function regExpFor(token: string): string {
  if (token.startsWith("*")) return ".*";
  if (token === "?") return ".";
  if (token.length > 1) return token.replace("[!", "[^");
  return token.replace(/\W/, "\\$&");
}

/** Makes the test of whether a name fits one segment of a pattern. */
function matcherFor(segment: string): (name: string) => boolean {
  try {
    const pattern = new RegExp(`^${segment.replace(TOKEN, regExpFor)}$`);
    return (name) => name === segment || pattern.test(name);
  } catch {
    // Such as the range in [z-a].
    return (name) => name === segment;
  }
}

function pathsBelow(start: string, segments: readonly string[]): string[] {
  const [first, ...rest] = segments;
  if (first === undefined) return kindAt(start) ? [fromHere(start)] : [];
  if (!/[*?[]/.test(first)) return pathsBelow(path.join(start, first), rest);
  const { files, folders } = entriesIn(start);
  if (first === "**") {
    return [...pathsBelow(start, rest), ...folders.flatMap((name) => pathsBelow(path.join(start, name), segments))];
  }
  const fitting = [...folders, ...files].filter(matcherFor(first));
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
