// Wires the setup into a suite where that is safe, and otherwise says what to add.
import { isCode } from "./code/source.ts";
import { addTestTask, missingPermissions, setupAddress } from "./deno.ts";
import { addToJsonString } from "./edit_json.ts";
import { alreadyWired, byHand, type Outcome } from "./outcome.ts";
import { dataIn, fromHere, MANIFEST, readable, stringAt } from "./project.ts";
import { DENO, SETUP } from "./recipes.ts";
import { type Start, titleOf } from "./scripts.ts";
import { isWiredInScript, isWiredInSettings, isWiredInTestFiles, type Suite } from "./suites.ts";
import { wireGlobalSetup } from "./wire_global_setup.ts";
import { linesFor, wireSettings, writeStarter } from "./wire_settings.ts";
import { writeIfSafe } from "./write_file.ts";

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
