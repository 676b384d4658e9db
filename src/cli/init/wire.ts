// Wires the setup into a suite where that is safe, and otherwise says what to add.
import { fieldAt } from "@testenv/core/internal";
import { path } from "../system.ts";
import { editCode } from "./code/edit_code.ts";
import { codeFileAt, isCode } from "./code/source.ts";
import { addTestTask, denoCommand, missingPermissions, setupAddress } from "./deno.ts";
import { addToJsonList, addToJsonString } from "./edit_json.ts";
import { addToTomlList } from "./edit_toml.ts";
import type { Outcome } from "./outcome.ts";
import {
  brokenManifests,
  codeIn,
  dataIn,
  fromHere,
  inNodeModules,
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
import { type CodeEdit, DENO, firstImportLine, type InitRecipe, SETUP } from "./recipes.ts";
import { type Start, titleOf } from "./scripts.ts";
import { projectsIn, type Settings, textIn, treeOf } from "./settings.ts";
import { valuesOf } from "./shell.ts";
import { isUnderCommand, isWiredInScript, isWiredInSettings, isWiredInTestFiles, type Suite } from "./suites.ts";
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

function byHand({ name }: InitRecipe, place: string, lines: string[]): Outcome {
  return { kind: "by hand", tool: name, place, lines };
}

function alreadyWired({ name }: InitRecipe, place: string): Outcome {
  return { kind: "already wired", tool: name, place };
}

/** The word of a command after which the runner's flag for the setup goes, if that is how it is wired. */
function wordBeforeFlag({ runner: { flag }, words }: Start): Start["words"][number] | undefined {
  if (!flag) return undefined;
  // In `deno test` and `tsx watch`, the flags come after both words.
  const hasSubcommand = ["test", "watch"].includes(words[1]?.text);
  if (!flag.when) return hasSubcommand ? words[1] : words[0];
  const at = words.findIndex(({ text }) => flag.when!.test(text));
  return at > 0 ? words[at - 1] : undefined;
}

/** `offset` is the place in the script's text, as it was read. */
function wireScript(start: Start, offset: number): Outcome {
  const { runner, script } = start;
  const { name, when } = runner.flag!;
  // With "=", a flag that takes a list leaves the next word alone.
  const flag = `${name}${when ? "=" : " "}${runner === DENO ? setupAddress(start.folder) : SETUP}`;
  // The setup would stop the tests without them, and it is for the user to grant permissions.
  const permissions = runner === DENO ? missingPermissions(start) : [];
  if (permissions.length > 0) return byHand(runner, titleOf(script), [[...permissions, flag].join(" ")]);

  // An earlier command of this script may have been wired up since it was read.
  const grown = (stringAt(dataIn(script.file), ...script.keys) ?? script.text).length - script.text.length;
  const edited = addToJsonString(readable(script.file), script.keys, offset + grown, ` ${flag}`);
  if (!writeIfSafe(script.file, edited, "w")) return byHand(runner, titleOf(script), [flag]);
  return { kind: "wired", tool: runner.name, place: titleOf(script), added: flag };
}

function placeOf({ file, keys }: Settings): string {
  return keys.length > 0 ? `"${keys.join(".")}" in ${file}` : file;
}

function wireCode(runner: InitRecipe, file: string, how: CodeEdit | undefined, lines: string[]): Outcome {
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

function rootOf({ rootKey }: InitRecipe, settings: Settings): string {
  return fromHere(path.dirname(settings.file), (rootKey && stringAt(treeOf(settings), rootKey)) || ".");
}

function wireSettings(runner: InitRecipe, settings: Settings): Outcome {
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

function presetHasGlobalSetup(runner: InitRecipe, settings: Settings): boolean {
  const preset = stringAt(treeOf(settings), "preset")?.replace("<rootDir>", ".");
  if (!preset) return false;
  const root = rootOf(runner, settings);
  const names = [preset, ...["json", "js", "cjs", "mjs"].map((ending) => `${preset}/jest-preset.${ending}`)];
  const files = names.map((name) => preset.startsWith(".") ? fromHere(root, name) : inNodeModules(name, root));
  return files.some((file) => file && readable(file).includes("globalSetup"));
}

/** Settings in JSON cannot apply the config before their global setup, so that has to import the setup itself. */
function wireGlobalSetupOf({ runner, start }: Suite, settings: Settings): Outcome[] {
  const keys = runner.globalSetupKeys!;
  const ofFlag = valuesOf(start?.words ?? [], keys.map((key) => `--${key}`));
  const [name] = [...ofFlag, ...keys.flatMap((key) => stringAt(treeOf(settings), key) ?? [])];
  if (!name && !presetHasGlobalSetup(runner, settings)) return [];
  const file = name && codeFileAt(rootOf(runner, settings), name.replace("<rootDir>", "."));
  if (!file) {
    return [byHand(runner, `the start of the command, for the global setup of ${placeOf(settings)}`, ["testenv --"])];
  }
  if (codeIn(file).includes(SETUP)) return [alreadyWired(runner, file)];
  return [wireCode(runner, file, { kind: "first import", specifier: SETUP }, [firstImportLine(isCommonJs(file))])];
}

function wireGlobalSetup(suite: Suite): Outcome[] {
  const { runner, settings, listedBy } = suite;
  if (!runner.globalSetupKeys || isUnderCommand(suite)) return [];
  return [listedBy, settings].flatMap((each) => {
    if (!each) return [];
    if (!isCode(each.file)) return wireGlobalSetupOf(suite, each);
    // A flag in the script wires up the test files alone.
    const isLeftOut = textIn(each).includes("globalSetup") && !isWiredInSettings({ ...suite, settings: each });
    return isLeftOut ? [wireCode(runner, each.file, runner.codeEdit, linesFor(runner, each.file))] : [];
  });
}

/** For a runner that has no settings yet. */
function writeStarter(runner: InitRecipe, file: string): Outcome {
  const text = runner.starter?.text;
  if (readable(file) === text) return alreadyWired(runner, file);
  // A package.json that cannot be read may have settings, which a new config would clash with.
  const isSure = brokenManifests(path.dirname(file)).length === 0;
  if (isSure && writeIfSafe(file, text, "wx")) return { kind: "wired", tool: runner.name, place: file };
  return byHand(runner, file, linesFor(runner, file));
}

/** The setup is there, but under Deno it may lack permissions. */
function checkWired({ runner, start }: Suite, place: string): Outcome {
  const permissions = runner === DENO && start ? missingPermissions(start) : [];
  if (permissions.length === 0) return alreadyWired(runner, place);
  return byHand(runner, titleOf(start!.script), [permissions.join(" ")]);
}

function wireRunner(suite: Suite): Outcome {
  const { runner, start, folder, settings, guessedFor } = suite;
  if (start && isWiredInScript(suite)) return checkWired(suite, titleOf(start.script));
  if (isWiredInTestFiles(suite)) return checkWired(suite, "each test file");
  const word = start && wordBeforeFlag(start);
  if (word) return wireScript(start, word.end);
  if (runner === DENO) return addTestTask();
  if (settings && isWiredInSettings(suite)) return alreadyWired(runner, settings.file);

  const file = settings?.file ?? fromHere(folder, runner.starter?.file ?? MANIFEST);
  // Such a program may refuse a setting that it does not know, but a config that is code is the runner's own.
  if (guessedFor && !(settings && isCode(file))) {
    return byHand(runner, `${file}, if ${titleOf(guessedFor)} takes its settings from there`, linesFor(runner, file));
  }
  return settings ? wireSettings(runner, settings) : writeStarter(runner, file);
}

export function wire(suite: Suite): Outcome[] {
  return [wireRunner(suite), ...wireGlobalSetup(suite)];
}
