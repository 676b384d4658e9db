// Where a runner keeps its own settings, and what they say.
import { fieldAt, type Tree } from "@testenv/core/internal";
import { path } from "../system.ts";
import { expandGlobs } from "./globs.ts";
import { codeIn, dataIn, fromHere, isData, isFile, MANIFEST, stringsIn, treeAt } from "./project.ts";
import type { InitRecipe } from "./recipes.ts";

/** A file, or what is at `keys` in it. The key of a list's item is its index. */
export interface Settings {
  readonly file: string;
  readonly keys: readonly string[];
}

/** The projects that a runner's settings in JSON list. They do not take the setup from those settings. */
export interface Projects {
  /** The folders and config files of those that are given by a path. */
  readonly paths: string[];
  /** Those that are written out. */
  readonly inline: Settings[];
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

/** The settings as data, if they are JSON or TOML with no mistake. */
export function treeOf({ file, keys }: Settings, text?: string): Tree | undefined {
  return isData(file) ? treeAt(dataIn(file, text), keys) : undefined;
}

/** What the settings say, without comments. */
export function textIn(settings: Settings): string {
  return isData(settings.file) ? stringsIn(treeOf(settings)).join("\n") : codeIn(settings.file);
}

export function projectsIn({ projectsKey }: InitRecipe, settings: Settings): Projects | undefined {
  const list = projectsKey ? fieldAt(treeOf(settings), [projectsKey]) : undefined;
  if (list?.kind !== "list") return undefined;
  const { file, keys } = settings;
  const patterns = list.items.flatMap((item) => item.kind === "string" ? item.text.replace("<rootDir>", ".") : []);
  const inline = list.items.flatMap((item, at) =>
    item.kind === "table" ? { file, keys: [...keys, projectsKey!, `${at}`] } : []
  );
  return { paths: expandGlobs(patterns, path.dirname(file)), inline };
}
