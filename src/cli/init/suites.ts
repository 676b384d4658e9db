// Finds each way that the project runs tests, and the settings that it runs them with.
import { fieldAt } from "@testenv/core/internal";
import { kindAt, path } from "../system.ts";
import {
  codeIn,
  dataIn,
  dependsOn,
  filesLike,
  foldersAbove,
  fromHere,
  isFile,
  MANIFEST,
  stringsIn,
} from "./project.ts";
import { type InitRecipe, RECIPES } from "./recipes.ts";
import { programOf, scripts, type Start, startsIn } from "./scripts.ts";
import { lineOf, valuesOf } from "./shell.ts";

/** A runner's settings: a file, or what is at `keys` in it. */
export interface Settings {
  readonly file: string;
  readonly keys: readonly string[];
}

export interface Suite {
  readonly runner: InitRecipe;
  /** There is none where only a dependency or a file shows the runner. */
  readonly start?: Start;
  readonly folder: string;
  readonly settings?: Settings;
  /** The tests are started by a program that is not known, which may have its own ideas about the settings. */
  readonly isGuess?: boolean;
}

const ENDINGS = ["ts", "mts", "cts", "js", "mjs", "cjs"];
/** Any entry point that wires the setup in. */
const OURS = /@testenv\/core\/(?!settings|internal|schema|package)\w/;

function configAmong(folder: string, names: readonly string[]): string | undefined {
  return names.flatMap((name) => name.endsWith("*") ? ENDINGS.map((ending) => name.replace("*", ending)) : name)
    .map((name) => fromHere(folder, name)).find(isFile);
}

function settingsIn({ configs, sharedConfigs = [], key }: InitRecipe, folder: string): Settings | undefined {
  const file = configAmong(folder, [...configs, ...sharedConfigs]), manifest = fromHere(folder, MANIFEST);
  if (file) return { file, keys: [] };
  const field = key && fieldAt(dataIn(manifest), [key]);
  if (!field) return undefined;
  return field.kind === "string" ? { file: fromHere(folder, field.text), keys: [] } : { file: manifest, keys: [key] };
}

function suiteOf(runner: InitRecipe, start?: Start): Suite {
  const { configFlags, folderFlags, searchesUp, key } = runner, words = start?.words ?? [];
  let folder = fromHere(start?.folder ?? ".", valuesOf(words, folderFlags).at(-1) ?? ".");
  const named = valuesOf(words, configFlags).at(-1);
  if (named !== undefined) {
    // Settings that are written out in the script may hold anything, so they are not shown.
    const file = /[{$`]/.test(named) ? `the config of the script "${start!.script.keys[1]}"` : fromHere(folder, named);
    const keys = key && path.basename(file) === MANIFEST ? [key] : [];
    if (kindAt(file) !== "folder") return { runner, start, folder, settings: { file, keys } };
    folder = file;
  }
  const folders = searchesUp ? [folder, ".", ...foldersAbove()] : [folder];
  return { runner, start, folder, settings: folders.map((each) => settingsIn(runner, each)).find(Boolean) };
}

function showsItself({ configs, key, package: name, runtime }: InitRecipe): boolean {
  return !runtime && (dependsOn(name) || !!configAmong(".", configs) || !!(key && fieldAt(dataIn(MANIFEST), [key])));
}

/** The runner of the runtime that the project's files show, or else of the one that runs this. */
export function runtimeInUse(): InitRecipe | undefined {
  return RECIPES.find(({ runtime }) => runtime?.signs.some(isFile) || dependsOn(runtime?.package)) ??
    RECIPES.find(({ runtime }) => runtime && runtime.global in globalThis);
}

export function findSuites(): Suite[] {
  const all = scripts(), starts = startsIn(all);
  const isGuess = starts.length === 0 && all.some(({ keys, text }) => keys[1] === "test" && !/^(echo\b|$)/.test(text));
  const others = RECIPES.filter((runner) => !starts.some((start) => start.runner === runner) && showsItself(runner));
  const runtime = starts.length + others.length === 0 && runtimeInUse();
  return [
    ...starts.map((start) => suiteOf(start.runner, start)),
    ...(runtime ? [runtime] : others).map((runner) => ({ ...suiteOf(runner), isGuess })),
  ];
}

export const isData = (file: string): boolean => /\.(jsonc?|toml)$/.test(file);

/** What a suite's command and settings say, without comments. */
export function textOf({ start, settings }: Suite): string {
  const command = start ? lineOf([...start.before, ...start.words]) : "";
  if (!settings) return command;
  const { file, keys } = settings;
  return `${command}\n${isData(file) ? stringsIn(fieldAt(dataIn(file), keys)).join("\n") : codeIn(file)}`;
}

/** The test files that have yet to import the setup. */
export function filesToWire({ runner, folder }: Suite): string[] {
  return filesLike(runner.testFiles!, folder).filter((file) => !OURS.test(codeIn(file)));
}

export function isWiredInScript({ start }: Suite): boolean {
  return !!start && OURS.test(lineOf([...start.before, ...start.words]));
}

export function isWired(suite: Suite): boolean {
  if (OURS.test(textOf(suite))) return true;
  const { testFiles } = suite.runner;
  return !!testFiles && filesLike(testFiles, suite.folder).length > 0 && filesToWire(suite).length === 0;
}

/** Whether the tests get the nearest config as things stand. */
export function getsConfig(suite: Suite): boolean {
  return isWired(suite) || !!suite.start?.before.some((word) => programOf(word) === "testenv");
}
