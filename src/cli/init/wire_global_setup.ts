// A global setup runs before any setup file, so it needs a way of its own to get the config's values.
import { codeFileAt, isCode } from "./code/source.ts";
import { alreadyWired, byHand, type Outcome } from "./outcome.ts";
import { codeIn, fromHere, inNodeModules, isCommonJs, readable, stringAt } from "./project.ts";
import { firstImportLine, type InitRecipe, SETUP } from "./recipes.ts";
import { type Settings, textIn, treeOf } from "./settings.ts";
import { valuesOf } from "./shell.ts";
import { isUnderCommand, isWiredInSettings, type Suite } from "./suites.ts";
import { linesFor, placeOf, rootOf, wireCode } from "./wire_settings.ts";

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

export function wireGlobalSetup(suite: Suite): Outcome[] {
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
