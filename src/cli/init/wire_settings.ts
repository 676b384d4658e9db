// Wires the setup into a runner's own settings, or writes some.
import { fieldAt } from "@testenv/core/internal";
import { path } from "../system.ts";
import { editCode } from "./code/edit_code.ts";
import { isCode } from "./code/source.ts";
import { denoCommand } from "./deno.ts";
import { addToJsonList } from "./edit_json.ts";
import { addToTomlList } from "./edit_toml.ts";
import { alreadyWired, byHand, type Outcome } from "./outcome.ts";
import {
  brokenManifests,
  fromHere,
  installedFile,
  isCommonJs,
  isData,
  isFile,
  isYaml,
  MANIFEST,
  readable,
  stringAt,
  stringsIn,
} from "./project.ts";
import { type CodeEdit, DENO, type InitRecipe, SETUP } from "./recipes.ts";
import { projectsIn, type Settings, textIn, treeOf } from "./settings.ts";
import { writeIfSafe } from "./write_file.ts";
import { addToYamlList, at, yamlIn } from "./yaml.ts";

/** What to add by hand to the file of this name. */
export function linesFor(runner: InitRecipe, file: string): string[] {
  const { lines, list, entry = SETUP } = runner;
  if (lines && !(list && isData(file))) return lines(isCommonJs(file));
  if (!list) return [runner === DENO ? denoCommand() : runner.run];
  const [name, table] = list.toReversed();
  const remark = "first, if it has such a list";
  if (file.endsWith(".toml")) return [`${name} = ["${entry}"] # under [${table}]; ${remark}`];
  if (isData(file)) return [`"${name}": ["${entry}"]`];
  return [isYaml(file) ? `${name}: ["${entry}"] # ${remark}` : `${name}: ["${entry}"], // ${remark}`];
}

export function placeOf({ file, keys }: Settings): string {
  return keys.length > 0 ? `"${keys.join(".")}" in ${file}` : file;
}

export function wireCode(runner: InitRecipe, file: string, how: CodeEdit | undefined, lines: string[]): Outcome {
  const edited = how && editCode(file, how);
  if (edited === "no change") return alreadyWired(runner, file);
  if (!edited || !writeIfSafe(edited.file, edited.text, "w")) return byHand(runner, file, lines);
  return { kind: "wired", tool: runner.name, place: edited.file };
}

/** The text of settings in JSON, TOML or YAML with `entry` first in their list, if it reads back so. */
function withEntry(settings: Settings, list: readonly string[], entry: string): string | undefined {
  const { file } = settings;
  const keys = [...settings.keys, ...list];
  if (isYaml(file)) {
    const edited = isFile(file) ? addToYamlList(readable(file), keys, entry) : undefined;
    return edited && at(at(yamlIn(file, edited), keys[0]), "0") === entry ? edited : undefined;
  }
  const edited = (file.endsWith(".toml") ? addToTomlList : addToJsonList)(readable(file), keys, entry);
  return edited && stringsIn(treeOf({ file, keys }, edited))[0] === entry ? edited : undefined;
}

/** Whether the settings take their list from another config, so that one of their own would replace it. */
function inheritsList({ extendsKey, list }: InitRecipe, settings: Settings): boolean {
  const tree = treeOf(settings);
  const has = (key: string): boolean =>
    tree ? fieldAt(tree, [key]) !== undefined : new RegExp(`\\b${key}["']?\\s*:`).test(textIn(settings));
  return extendsKey !== undefined && has(extendsKey) && !has(list![0]);
}

export function rootOf({ rootKey }: InitRecipe, settings: Settings): string {
  return fromHere(path.dirname(settings.file), (rootKey && stringAt(treeOf(settings), rootKey)) || ".");
}

export function wireSettings(runner: InitRecipe, settings: Settings): Outcome {
  const { list, entry = SETUP } = runner;
  const { file } = settings;
  const lines = linesFor(runner, file);
  const place = placeOf(settings);
  if (inheritsList(runner, settings)) {
    return byHand(runner, `${place}, followed by the items of that list in the file which it extends`, lines);
  }
  if (isCode(file)) return wireCode(runner, file, runner.codeEdit, lines);
  if (projectsIn(runner, settings)) return byHand(runner, `each of the ${runner.projectsKey} of ${place}`, lines);

  const root = rootOf(runner, settings);
  if (root.startsWith("..") && !installedFile(MANIFEST, root)) {
    return byHand(runner, `${place}, once the package can be found from ${root}`, lines);
  }
  const edited = list && withEntry(settings, list, entry);
  if (!writeIfSafe(file, edited, "w")) return byHand(runner, place, lines);
  return { kind: "wired", tool: runner.name, place: file, added: entry };
}

/** For a runner that has no settings yet. */
export function writeStarter(runner: InitRecipe, file: string): Outcome {
  const text = runner.starter?.text;
  if (readable(file) === text) return alreadyWired(runner, file);
  // A package.json that cannot be read may have settings, which a new config would clash with.
  const isSure = brokenManifests(path.dirname(file)).length === 0;
  if (isSure && writeIfSafe(file, text, "wx")) return { kind: "wired", tool: runner.name, place: file };
  return byHand(runner, file, linesFor(runner, file));
}
