// Wires the setup into a suite where that is safe, and otherwise says what to add.
import { fieldAt } from "@testenv/core/internal";
import { askFor, fs, kindAt, path } from "../system.ts";
import { addToJsonList, addToJsonString } from "./edit_json.ts";
import { addToTomlList } from "./edit_toml.ts";
import {
  codeIn,
  dataIn,
  fromHere,
  installedFile,
  isCommonJs,
  isInstalled,
  MANIFEST,
  readable,
  stringAt,
  stringsIn,
} from "./project.ts";
import { type InitRecipe, SETUP } from "./recipes.ts";
import type { Start } from "./scripts.ts";
import { lineOf } from "./shell.ts";
import { filesToWire, isData, isWired, isWiredInScript, type Settings, type Suite } from "./suites.ts";

/** What was done, and what is left for the user. */
export interface Outcome {
  readonly done?: string;
  readonly toDo?: string;
}

const MAX_FILES_SHOWN = 5;

function write(file: string, text: string | undefined, flag: "w" | "wx"): boolean {
  // Text that was not UTF-8 would not be written back as it was.
  if (text === undefined || text.includes("\ufffd") || fromHere(file).startsWith("../")) return false;
  if (isData(file) && !dataIn(file, text)) return false;
  askFor("write");
  try {
    fs.writeFileSync(file, text, { flag });
    return true;
  } catch {
    return false;
  }
}

/** What to add by hand to the file of this name. */
export function linesFor({ lines, list, entry = SETUP, run }: InitRecipe, file: string): string[] {
  if (lines && !(list && isData(file))) return lines(isCommonJs(file), isInstalled());
  if (!list) return [run];
  const [name, table] = [...list].reverse(), remark = "first, if it has such a list";
  if (file.endsWith(".toml")) return [`${name} = ["${entry}"] # under [${table}]; ${remark}`];
  if (isData(file)) return [`"${name}": ["${entry}"]`];
  return [/\.ya?ml$/.test(file) ? `${name}: ["${entry}"] # ${remark}` : `${name}: ["${entry}"], // ${remark}`];
}

function byHand({ name }: InitRecipe, place: string, lines: string[]): Outcome {
  return { toDo: [`For ${name}, add to ${place}:`, ...lines.map((line) => `  ${line}`)].join("\n") };
}

function wireScript({ runner, script: { file, keys, text }, words }: Start, at: number): Outcome {
  const { name, when } = runner.flag!, place = `the script "${keys[1]}"`;
  // With "=", a flag that takes a list leaves the next word alone.
  const flag = `${name}${when ? "=" : " "}${SETUP}`;
  // An earlier command of this script may have been wired up since it was read.
  const grown = (stringAt(dataIn(file), ...keys) ?? text).length - text.length;
  return write(file, addToJsonString(readable(file), keys, words[at].end + grown, ` ${flag}`), "w")
    ? { done: `Wired up ${runner.name} in ${place}, by adding ${flag}.` }
    : byHand(runner, `${place} in ${file}`, [flag]);
}

function wireTestFiles(suite: Suite): Outcome {
  const files = filesToWire(suite), more = files.length - MAX_FILES_SHOWN;
  const names = files.slice(0, MAX_FILES_SHOWN).join(", ") + (more > 0 ? ` and ${more} more` : "");
  return byHand(
    suite.runner,
    `each test file, as its first import${names && ` (${names})`}`,
    linesFor(suite.runner, ""),
  );
}

function wireSettings(runner: InitRecipe, { file, keys }: Settings): Outcome {
  const { list, entry = SETUP, rootKey, projectsKey, projectsFile } = runner, lines = linesFor(runner, file);
  const data = isData(file) ? fieldAt(dataIn(file), keys) : undefined;
  const place = keys.length > 0 ? `"${keys[0]}" in ${file}` : file;
  if (projectsFile?.test(file)) return byHand(runner, `the config of each project in ${file}`, lines);
  if (projectsKey && data && fieldAt(data, [projectsKey])) {
    return byHand(runner, `each of the ${projectsKey} of ${place}`, lines);
  }
  if (projectsKey && !data && new RegExp(`\\b${projectsKey}\\s*:`).test(codeIn(file))) {
    return byHand(runner, `${place}, and to the config of each of its ${projectsKey}`, lines);
  }
  if (!data || !list) return byHand(runner, place, lines);

  const root = fromHere(path.dirname(file), (rootKey && stringAt(data, rootKey)) || ".");
  if (root.startsWith("..") && !installedFile(MANIFEST, root)) {
    return byHand(runner, `${place}, once the package can be found from ${root}`, lines);
  }
  const text = (file.endsWith(".toml") ? addToTomlList : addToJsonList)(readable(file), [...keys, ...list], entry);
  const isRight = text && stringsIn(fieldAt(dataIn(file, text), [...keys, ...list]))[0] === entry;
  return isRight && write(file, text, "w")
    ? { done: `Wired up ${runner.name} in ${file}, by adding ${entry}.` }
    : byHand(runner, place, lines);
}

export function wire(suite: Suite): Outcome {
  const { runner, start, folder, settings, isGuess } = suite, { flag, testFiles, starter } = runner;
  const already = (place: string): Outcome => ({ done: `${runner.name} is already wired up in ${place}.` });
  if (isWiredInScript(suite)) return already(`the script "${start!.script.keys[1]}"`);
  const flagAt = !start || !flag ? -1 : flag.when ? start.words.findIndex(({ text }) => flag.when!.test(text)) : 1;
  if (flagAt > 0) return wireScript(start!, flagAt - 1);
  if (isWired(suite)) return already(settings?.file ?? "each test file");
  if (testFiles) return wireTestFiles(suite);

  const file = settings?.file ?? fromHere(folder, starter?.[0] ?? MANIFEST);
  if (isGuess) {
    return byHand(runner, `${file}, if the script "test" takes its settings from there`, linesFor(runner, file));
  }
  if (settings) return wireSettings(runner, settings);
  if (starter && readable(file) === starter[1]) return already(file);
  // A package.json that cannot be read may have settings, which a new config would clash with.
  const isSure = !kindAt(MANIFEST) || dataIn(MANIFEST);
  return isSure && write(file, starter?.[1], "wx")
    ? { done: `Wired up ${runner.name} in ${file}.` }
    : byHand(runner, file, linesFor(runner, file));
}

/** What a script lacks for the setup to be allowed to work. */
export function permissionsFor({ runner: { permissions }, start }: Suite): Outcome {
  if (!permissions || !start || permissions.given.test(lineOf(start.words))) return {};
  return { toDo: `Add ${permissions.flags} to the script "${start.script.keys[1]}" in ${start.script.file}.` };
}
