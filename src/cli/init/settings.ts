// Where a runner keeps its own settings, and what they say.
import { fieldAt } from "@testenv/core/internal";
import { path } from "../system.ts";
import { expandGlobs } from "./globs.ts";
import { codeIn, dataIn, fromHere, isData, isFile, MANIFEST, stringsIn, stringsInCode } from "./project.ts";
import type { InitRecipe } from "./recipes.ts";

/** A file, or what is at `keys` in it. */
export interface Settings {
  readonly file: string;
  readonly keys: readonly string[];
}

/** The projects that a runner's settings list. They do not take the setup from those settings. */
export interface Projects {
  /** The folders and config files of those that are given by a path. */
  readonly paths: string[];
  /** The code or the strings of those that are written out, if there are any or if that cannot be told. */
  readonly inline?: string;
}

const ENDINGS = ["ts", "mts", "cts", "js", "mjs", "cjs"];

export function configAmong(folder: string, names: readonly string[]): string | undefined {
  const spellings = (name: string): string[] =>
    name.endsWith("*") ? ENDINGS.map((ending) => name.replace("*", ending)) : [name];
  return names.flatMap(spellings).map((name) => fromHere(folder, name)).find(isFile);
}

export function settingsIn({ configs, sharedConfigs = [], key }: InitRecipe, folder: string): Settings | undefined {
  const file = configAmong(folder, [...configs, ...sharedConfigs]);
  if (file) return { file, keys: [] };
  const manifest = fromHere(folder, MANIFEST);
  const field = key && fieldAt(dataIn(manifest), [key]);
  if (!field) return undefined;
  return field.kind === "string" ? { file: fromHere(folder, field.text), keys: [] } : { file: manifest, keys: [key] };
}

/** What the settings say, without comments. */
export function textIn({ file, keys }: Settings): string {
  return isData(file) ? stringsIn(fieldAt(dataIn(file), keys)).join("\n") : codeIn(file);
}

/** The list that starts at `from` in some code, as what is directly in it and what is in its objects and calls. */
function splitList(code: string, from: number): { outer: string; inner: string } {
  const parts = { outer: "", inner: "" };
  let depth = 0;
  for (const [token] of code.slice(from).matchAll(/(["'`])(?:\\.|(?!\1).)*\1|[^]/g)) {
    if ("[{(".includes(token)) depth++;
    if (depth === 1) parts.outer += token;
    else parts.inner += token;
    if ("]})".includes(token)) depth--;
    if (depth === 0) break;
  }
  return parts;
}

function listedInCode(file: string, key: string | undefined): { patterns: string[]; inline?: string } | undefined {
  const code = codeIn(file);
  const start = (key ? new RegExp(`\\b${key}["']?\\s*:\\s*`) : /(?=\[)/).exec(code);
  if (!start) return key ? undefined : { patterns: [] };
  const at = start.index + start[0].length;
  if (code[at] !== "[") return { patterns: [], inline: code };
  const { outer, inner } = splitList(code, at);
  return { patterns: stringsInCode(outer), inline: inner || undefined };
}

function listedInData(file: string, keys: readonly string[]): { patterns: string[]; inline?: string } | undefined {
  const list = fieldAt(dataIn(file), keys);
  if (list?.kind !== "list") return undefined;
  const tables = list.items.filter((item) => item.kind === "table");
  const patterns = list.items.filter((item) => item.kind === "string").flatMap(stringsIn);
  return { patterns, inline: tables.length > 0 ? tables.flatMap(stringsIn).join("\n") : undefined };
}

export function projectsIn({ projectsKey, projectsFile }: InitRecipe, { file, keys }: Settings): Projects | undefined {
  if (!projectsKey) return undefined;
  const key = projectsFile?.test(file) ? undefined : projectsKey;
  const listed = isData(file) ? listedInData(file, key ? [...keys, key] : keys) : listedInCode(file, key);
  if (!listed) return undefined;
  const patterns = listed.patterns.map((pattern) => pattern.replace("<rootDir>", "."));
  const paths = expandGlobs(patterns, path.dirname(file));
  return { paths, inline: listed.inline ?? (paths.length === 0 ? "" : undefined) };
}
