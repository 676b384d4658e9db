// Wires the setup into a suite where that is safe, and otherwise says what to add.
import { fieldAt } from "@testenv/core/internal";
import { path } from "../system.ts";
import { addTestTask, denoCommand, missingPermissions, setupAddress } from "./deno.ts";
import { addToJsonList, addToJsonString } from "./edit_json.ts";
import { addToTomlList } from "./edit_toml.ts";
import type { Outcome } from "./outcome.ts";
import {
  brokenManifests,
  dataIn,
  fromHere,
  installedFile,
  isCommonJs,
  isData,
  MANIFEST,
  readable,
  stringAt,
  stringsIn,
} from "./project.ts";
import { DENO, type InitRecipe, SETUP } from "./recipes.ts";
import { type Start, titleOf } from "./scripts.ts";
import { projectsIn, type Settings } from "./settings.ts";
import { isWiredInScript, isWiredInSettings, isWiredInTestFiles, type Suite } from "./suites.ts";
import { writeIfSafe } from "./write_file.ts";

/** What to add by hand to the file of this name. */
export function linesFor(runner: InitRecipe, file: string): string[] {
  const { lines, list, entry = SETUP } = runner;
  if (lines && !(list && isData(file))) return lines(isCommonJs(file));
  if (!list) return [runner === DENO ? denoCommand() : runner.run];
  const [name, table] = list.toReversed();
  const remark = "first, if it has such a list";
  if (file.endsWith(".toml")) return [`${name} = ["${entry}"] # under [${table}]; ${remark}`];
  if (isData(file)) return [`"${name}": ["${entry}"]`];
  return [/\.ya?ml$/.test(file) ? `${name}: ["${entry}"] # ${remark}` : `${name}: ["${entry}"], // ${remark}`];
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

function wireSettings(runner: InitRecipe, settings: Settings): Outcome {
  const { list, entry = SETUP, rootKey, extendsKey, projectsKey, projectsFile } = runner;
  const { file, keys } = settings;
  const lines = linesFor(runner, file);
  const data = isData(file) ? fieldAt(dataIn(file), keys) : undefined;
  const place = keys.length > 0 ? `"${keys[0]}" in ${file}` : file;
  if (projectsFile?.test(file)) return byHand(runner, `the config of each project in ${file}`, lines);
  if (projectsIn(runner, settings)) {
    const ofProjects = data ? `each of the ${projectsKey} of ${place}` : `${place}, and to each of its ${projectsKey}`;
    return byHand(runner, ofProjects, lines);
  }
  if (!data || !list) return byHand(runner, place, lines);
  if (extendsKey && fieldAt(data, [extendsKey]) && !fieldAt(data, list)) {
    return byHand(runner, `${place}, followed by the items of that list in the file which it extends`, lines);
  }

  const root = fromHere(path.dirname(file), (rootKey && stringAt(data, rootKey)) || ".");
  if (root.startsWith("..") && !installedFile(MANIFEST, root)) {
    return byHand(runner, `${place}, once the package can be found from ${root}`, lines);
  }
  const addToList = file.endsWith(".toml") ? addToTomlList : addToJsonList;
  const edited = addToList(readable(file), [...keys, ...list], entry);
  const isRight = edited !== undefined && stringsIn(fieldAt(dataIn(file, edited), [...keys, ...list]))[0] === entry;
  if (!isRight || !writeIfSafe(file, edited, "w")) return byHand(runner, place, lines);
  return { kind: "wired", tool: runner.name, place: file, added: entry };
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

export function wire(suite: Suite): Outcome {
  const { runner, start, folder, settings, guessedFor } = suite;
  if (start && isWiredInScript(suite)) return checkWired(suite, titleOf(start.script));
  if (isWiredInTestFiles(suite)) return checkWired(suite, "each test file");
  const word = start && wordBeforeFlag(start);
  if (word) return wireScript(start, word.end);
  if (runner === DENO) return addTestTask();
  if (settings && isWiredInSettings(suite)) return alreadyWired(runner, settings.file);

  const file = settings?.file ?? fromHere(folder, runner.starter?.file ?? MANIFEST);
  if (guessedFor) {
    return byHand(runner, `${file}, if ${titleOf(guessedFor)} takes its settings from there`, linesFor(runner, file));
  }
  return settings ? wireSettings(runner, settings) : writeStarter(runner, file);
}
