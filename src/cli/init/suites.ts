// Finds each way that a package runs tests, and the settings that it runs them with.
import { fieldAt } from "@testenv/core/internal";
import { kindAt, path } from "../system.ts";
import { isCode } from "./code/source.ts";
import { expandGlobs, filesLike } from "./globs.ts";
import {
  codeIn,
  dataIn,
  dependsOn,
  foldersAbove,
  fromHere,
  inNodeModules,
  isFile,
  MANIFEST,
  stringAt,
} from "./project.ts";
import { type InitRecipe, RECIPES } from "./recipes.ts";
import { type Script, scriptsOf, type Start, startsIn, startsTestenv, titleOf, withNxFolders } from "./scripts.ts";
import { configAmong, type Projects, projectsIn, type Settings, settingsIn, textIn } from "./settings.ts";
import { lineOf, listAfter, valuesOf } from "./shell.ts";
import {
  namesOfPreparations,
  type OtherCommands,
  otherCommandsIn,
  startsOtherRunner,
  type Workspace,
} from "./unknown_scripts.ts";

export interface Suite {
  readonly runner: InitRecipe;
  /** There is none where only a config or the runtime shows the runner. */
  readonly start?: Start;
  readonly folder: string;
  readonly settings?: Settings;
  /** The settings that list this suite as one of their projects. They have the global setup. */
  readonly listedBy?: Settings;
  /** A test script that starts a program which is not known. That may have its own ideas about the settings. */
  readonly guessedFor?: Script;
}

/** All the ways in which a project runs tests. */
export interface Tests extends OtherCommands {
  readonly suites: Suite[];
}

/** Any entry point that wires the setup in. */
const OURS = /@testenv\/core\/(?!settings|internal|schema|package)\w/;
const NAMED_IMPORT = /(\w+)\s*\}?\s*(?:from\s*|=\s*require\()["']@testenv\/core\/(?:vitest|jest)["']/;

/** For a config that a script or a list of projects names. It can be a folder to look in. */
function suiteAt(runner: InitRecipe, target: string): Suite {
  if (kindAt(target) === "folder") return { runner, folder: target, settings: settingsIn(runner, target) };
  const keys = runner.key && path.basename(target) === MANIFEST ? [runner.key] : [];
  return { runner, folder: fromHere(target, ".."), settings: { file: target, keys } };
}

/** The folders in which a runner looks for its settings, in order. `home` is that of the nearest package. */
function searchedFolders(
  { search, searchEndedIn = Infinity, package: name }: InitRecipe,
  folder: string,
  home: string,
): string[] {
  const manifest = searchEndedIn < Infinity ? inNodeModules(`${name}/${MANIFEST}`, folder) : undefined;
  const version = parseInt(manifest ? stringAt(dataIn(manifest), "version") ?? "" : "");
  if (!search || version >= searchEndedIn) return [folder];
  const upwards = [folder, ...foldersAbove(folder)];
  if (search === "up to the package") return upwards.slice(0, upwards.indexOf(home) + 1);
  if (search === "up from the package") return upwards.slice(upwards.indexOf(home));
  return upwards;
}

function suiteIn(runner: InitRecipe, folder: string): Suite {
  const home = [folder, ...foldersAbove(folder)].find((each) => isFile(fromHere(each, MANIFEST))) ?? folder;
  for (const each of searchedFolders(runner, folder, home)) {
    const settings = settingsIn(runner, each);
    const isOfOtherPackage = each !== home && settings?.file === fromHere(each, MANIFEST);
    if (settings && !isOfOtherPackage) return { runner, folder, settings };
  }
  // A new config in another folder would change where such a runner looks for tests.
  const startsAtPackage = runner.search === "up to the package" || runner.search === "up from the package";
  return { runner, folder: startsAtPackage ? home : folder };
}

function suiteOf(start: Start): Suite {
  const { runner, words } = start;
  const folder = fromHere(start.folder, valuesOf(words, runner.folderFlags).at(-1) ?? ".");
  const given = valuesOf(words, runner.configFlags).at(-1);
  if (given === undefined) return { ...suiteIn(runner, folder), start };
  const named = withNxFolders(given, start.script.home);
  // Settings that are written out in the script may hold anything, so they are not shown.
  const isWrittenOut = /[{$`]/.test(named);
  if (isWrittenOut) {
    return { runner, start, folder, settings: { file: `the config of ${titleOf(start.script)}`, keys: [] } };
  }
  const target = fromHere(folder, named);
  return kindAt(target) === "folder"
    ? { ...suiteAt(runner, target), start }
    : { ...suiteAt(runner, target), start, folder };
}

function hasConfig({ configs, signs = [], key, runtime }: InitRecipe, home: string): boolean {
  if (runtime) return false;
  const isInManifest = key !== undefined && fieldAt(dataIn(fromHere(home, MANIFEST)), [key]) !== undefined;
  return isInManifest || configAmong(home, [...configs, ...signs]) !== undefined;
}

function testsOfPackage(home: string, scripts: readonly Script[], workspace: Workspace): Tests {
  const starts = startsIn(scripts);
  const { unknownScripts, ...rest } = otherCommandsIn(scripts, starts, workspace);
  const guessedFor = starts.length === 0 ? unknownScripts[0] : undefined;
  const unstarted = RECIPES.filter((runner) => !starts.some((start) => start.runner === runner));
  // A dependency alone shows no runner, unless a program that is not known may be starting it.
  const others = unstarted.filter((runner) =>
    hasConfig(runner, home) || (guessedFor && dependsOn(runner.package, home))
  );
  const mayStartOne = guessedFor && !startsOtherRunner(guessedFor) && others.some(({ isEndToEnd }) => !isEndToEnd);
  return {
    suites: [...starts.map(suiteOf), ...others.map((runner) => ({ ...suiteIn(runner, home), guessedFor }))],
    unknownScripts: mayStartOne ? unknownScripts.slice(1) : unknownScripts,
    ...rest,
  };
}

function projectsOf({ runner, settings, start }: Suite): Projects | undefined {
  const inScript = start ? listAfter(start.words, runner.projectsFlag) : [];
  if (start && inScript.length > 0) return { paths: expandGlobs(inScript, start.folder), inline: [] };
  return settings && projectsIn(runner, settings);
}

/** A suite whose script or JSON lists projects stands for those. The plugin and the wrapper reach theirs by themselves. */
function withProjects(suite: Suite): Suite[] {
  const { runner, start, guessedFor } = suite;
  const projects = projectsOf(suite);
  // A flag in the script holds for every project.
  const takesFlag = start?.words.some(({ text }) => runner.flag?.when?.test(text));
  if (!projects || takesFlag || isWiredInScript(suite)) return [suite];
  const isConfig = (target: string): boolean => kindAt(target) === "folder" || /\.([cm]?[jt]s|json)$/.test(target);
  const byPath = projects.paths.filter(isConfig).map((target) => suiteAt(runner, target));
  const listed = [...projects.inline.map((settings) => ({ ...suite, settings })), ...byPath];
  return listed.length > 0
    ? listed.map((project) => ({ ...project, start, guessedFor, listedBy: suite.settings }))
    : [suite];
}

/** The runner of the runtime that the project's files show, or else of the one that runs this. */
export function runtimeInUse(): InitRecipe | undefined {
  return RECIPES.find(({ runtime }) => runtime?.signs.some(isFile) || dependsOn(runtime?.package)) ??
    RECIPES.find(({ runtime }) => runtime && runtime.global in globalThis);
}

/** `members` are the packages of the workspace, if this is the root of one. */
export function findTests(members: readonly string[]): Tests {
  const packages = [".", ...members];
  const scripts = packages.map(scriptsOf);
  const workspace = { packages, preparations: namesOfPreparations(scripts.flat(), packages) };
  const ofPackages = packages.map((home, at) => testsOfPackage(home, scripts[at], workspace));
  const suites = ofPackages.flatMap((tests) => tests.suites).flatMap(withProjects);
  const unknownScripts = ofPackages.flatMap((tests) => tests.unknownScripts);
  const bareSteps = ofPackages.flatMap((tests) => tests.bareSteps);
  const wiredScripts = ofPackages.flatMap((tests) => tests.wiredScripts);
  const runtime = suites.length + unknownScripts.length + wiredScripts.length === 0 ? runtimeInUse() : undefined;
  return { suites: runtime ? [suiteIn(runtime, ".")] : suites, unknownScripts, wiredScripts, bareSteps };
}

function commandOf({ start }: Suite): string {
  return start ? lineOf([...start.before, ...start.words]) : "";
}

/** What a suite's command and settings say, without comments. */
export function textOf(suite: Suite): string {
  return suite.settings ? `${commandOf(suite)}\n${textIn(suite.settings)}` : commandOf(suite);
}

export function isWiredInScript(suite: Suite): boolean {
  return OURS.test(commandOf(suite));
}

export function isWiredInTestFiles({ runner, folder }: Suite): boolean {
  const files = runner.testFiles ? filesLike(runner.testFiles, folder) : [];
  return files.length > 0 && files.every((file) => OURS.test(codeIn(file)));
}

/** The plugin and the wrapper do nothing until they are called. */
function withoutUnusedImport(code: string): string {
  const found = NAMED_IMPORT.exec(code);
  if (!found) return code;
  const [statement, name] = found;
  const rest = code.replace(statement, "");
  return new RegExp(`\\b${name}\\b`).test(rest) ? code : rest;
}

export function isWiredInSettings({ runner: { codeEdit, globalSetupKeys }, settings }: Suite): boolean {
  if (!settings) return false;
  const text = withoutUnusedImport(textIn(settings));
  // In code, the plain setup does not reach a global setup or a project.
  const needsMore = isCode(settings.file) && globalSetupKeys && /\b(globalSetup|globalTeardown|projects)\b/.test(text);
  return needsMore ? text.includes(codeEdit!.specifier) : OURS.test(text);
}

export function isUnderCommand({ start }: Suite): boolean {
  return start !== undefined && startsTestenv(start.before);
}

/** Whether the tests get the nearest config as things stand. */
export function getsConfig(suite: Suite): boolean {
  return isUnderCommand(suite) || isWiredInScript(suite) || isWiredInSettings(suite) || isWiredInTestFiles(suite);
}
