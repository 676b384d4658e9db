// The variables that a suite's script or its setup files set, which the config could set in their place.
import { path } from "../system.ts";
import { codeFileAt, isCode } from "./code/source.ts";
import { codeIn, isData, isFile, stringsInCode } from "./project.ts";
import { textIn } from "./settings.ts";
import { assignmentIn } from "./shell.ts";
import type { Suite } from "./suites.ts";

export interface Assignment {
  readonly name: string;
  /** There is none where the variable is deleted. */
  readonly value: string | undefined;
  /** It is only a default, as with `??=`. */
  readonly keepsValue?: boolean;
}

const IS_TEST_FILE = /(^|[._/])(test|spec)\.[cm]?[jt]sx?$/;

const VARIABLE = String.raw`(?:process|Bun|import\.meta)\.env(?:\.(?<name>\w+)|\[["'](?<key>\w+)["']\])`;
const CONSTANT = String.raw`(?<constant>"[^"\\\n]*"|'[^'\\\n]*'|\x60[^\x60\\\n$]*\x60|-?\d+(?:\.\d+)?|true|false)`;
const OR_ITSELF = String.raw`(?<itself>process\.env\.\k<name>\s*(?:\?\?|\|\|)\s*)?`;

/** Whole statements at the top of a file. One that is indented may run only in some cases. */
const STATEMENTS = [
  String.raw`${VARIABLE} *(?<operator>\?\?|\|\|)?=\s*${OR_ITSELF}${CONSTANT}`,
  String.raw`Deno\.env\.set\(["'](?<name>\w+)["'], *${CONSTANT}\)`,
  String.raw`delete ${VARIABLE}`,
].map((statement) => new RegExp(String.raw`(?<=^\ufeff?|^\S.*; *)${statement} *(?=;|$(?!\s*[+.?|&]))`, "gm"));

/** There is one list for each command that starts a runner. */
export function assignedByScripts(suites: readonly Suite[]): Assignment[][] {
  const starts = new Set(suites.flatMap(({ start }) => start ?? []));
  return Array.from(starts, ({ before }) => before.flatMap((word) => assignmentIn(word) ?? []));
}

/** What only some of the commands set is meant for those alone, as a switch for live tests is. */
export function assignedByAll(commands: readonly Assignment[][]): Assignment[] {
  const isInEach = ({ name }: Assignment): boolean =>
    commands.every((each) => each.some((other) => other.name === name));
  return commands.flat().filter(isInEach);
}

export function assignedInFile(file: string): Assignment[] {
  const code = codeIn(file);
  const matches = STATEMENTS.flatMap((statement) => [...code.matchAll(statement)]).sort((a, b) => a.index - b.index);
  return matches.map(({ groups = {} }) => ({
    name: groups.name ?? groups.key,
    value: groups.constant?.replace(/^["'`]|["'`]$/g, ""),
    keepsValue: (groups.operator ?? groups.itself) !== undefined,
  }));
}

/** The runner's config, and each file of the project that it or the script names and that is no test. */
export function setupFilesOf({ start, settings, folder }: Suite): string[] {
  const named = start?.words.map(({ text }) => text.replace(/^--[\w-]+=/, "")) ?? [];
  const folders = [folder];
  const files: string[] = [];
  if (settings) {
    const text = textIn(settings);
    named.push(...isData(settings.file) ? text.split("\n") : [...stringsInCode(text), ...text.match(/\S+/g) ?? []]);
    folders.push(path.dirname(settings.file));
    files.push(settings.file);
  }
  for (const name of named.filter((each) => /^[\w<.][\w<>@./-]*[./][\w.-]+$/.test(each))) {
    files.push(...folders.flatMap((each) => codeFileAt(each, name.replace("<rootDir>", ".")) ?? []));
  }
  return [...new Set(files)].filter((file) => isCode(file) && !IS_TEST_FILE.test(file) && isFile(file));
}
