// Writes a starter config, and wires up the runners of the project or of its whole workspace.
import { configIn, currentHost, inputsOfConfig, printable } from "@testenv/core/internal";
import { askFor, fs, path } from "../system.ts";
import { checkCommand, installSteps, testenvCommand } from "./commands.ts";
import { describeDone, describeLeft, type Outcome } from "./outcome.ts";
import { patternsOfPnpm, PNPM_WORKSPACE } from "./pnpm_workspace.ts";
import { brokenManifests, fromHere } from "./project.ts";
import { RECIPES } from "./recipes.ts";
import { type Script, titleOf } from "./scripts.ts";
import { starterConfig } from "./starter.ts";
import { suggest } from "./suggestions.ts";
import { findTests, getsConfig, type Suite } from "./suites.ts";
import { turboFile, wireTurbo } from "./turbo.ts";
import { linesFor, wire } from "./wire.ts";
import { workspaceMembers } from "./workspace.ts";

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

function keepConfig(file: string, suites: readonly Suite[]): string[] {
  if (suites.every(getsConfig)) return [`Kept the config in ${file}.`];
  return [
    `Kept the config in ${file}. Once wired up, the tests get its variables, which they did not before.`,
    ...indented(suggest(suites, true).notes),
  ];
}

function writeConfig(suites: readonly Suite[]): string[] {
  const { text, notes } = starterConfig(suites, testenvCommand());
  askFor("write");
  fs.writeFileSync("testenv.toml", text, { flag: "wx" });
  return ["Wrote testenv.toml. Add your variables there.", ...indented(notes)];
}

/** A package's own config wins over the root's, and starts to hold when its tests are wired up. */
function noteOwnConfigs(suites: readonly Suite[]): string[] {
  const folders = new Set(suites.filter((suite) => !getsConfig(suite)).map(({ folder }) => folder));
  folders.delete(".");
  return [...folders].flatMap((folder) => {
    const file = configIn(currentHost(), path.resolve(folder));
    if (!file) return [];
    const config = fromHere(folder, file);
    return `Once wired up, the tests in ${folder} get the variables of ${config}, which they did not before.`;
  });
}

function stepsForAnyRunner(): string[] {
  const lines = RECIPES.flatMap((runner) => {
    const file = runner.starter?.file;
    return [`${runner.name}, in ${file ?? "the test script"}:`, ...indented(linesFor(runner, file ?? ""))];
  });
  return [
    'Found no test runner. Add a script called "test" that starts yours, and run init again.',
    `Or put \`${testenvCommand()} --\` before your test command (\`testenv --\` in a script), or add these lines:`,
    ...indented(lines),
  ];
}

function stepForUnknown(script: Script): string {
  return `Put \`testenv --\` before the test command in ${titleOf(script)}, whose runner is not one that init knows.`;
}

function wireTurboIfUsed(): Outcome[] {
  const file = turboFile();
  if (!file) return [];
  const { files, variables } = inputsOfConfig(currentHost());
  const inside = files.map((each) => fromHere(each)).filter((each) => !each.startsWith("../"));
  return [wireTurbo(file, { files: inside, variables })];
}

const UNREAD_WORKSPACE = `Cannot read the packages in ${PNPM_WORKSPACE}. Write "packages:" at the start of a line, ` +
  "with a plain list below it, and run init again.";

/** It gives the lines to print. */
export function init(): string[] {
  askFor("read");
  const ofPnpm = patternsOfPnpm();
  const members = workspaceMembers(ofPnpm ?? []);
  const { suites, unknownScripts } = findTests(members);
  const existing = configIn(currentHost(), process.cwd());
  const ofConfig = existing ? keepConfig(existing, suites) : writeConfig(suites);
  const ofOwnConfigs = noteOwnConfigs(suites);
  const outcomes = [...suites.map(wire), ...wireTurboIfUsed()];

  const broken = [".", ...members].flatMap(brokenManifests);
  const left = [
    ...broken.map((file) => `Mend ${file}, which is not JSON, and run init again.`),
    ...ofPnpm ? [] : [UNREAD_WORKSPACE],
    ...installSteps(suites, members),
    ...describeLeft(outcomes),
    ...unknownScripts.map(stepForUnknown),
    ...suites.length + unknownScripts.length === 0 ? stepsForAnyRunner() : [],
  ];
  const lines = [
    ...ofConfig,
    ...ofOwnConfigs,
    ...describeDone(outcomes),
    left.length > 0 ? "Left to do:" : "Nothing is left to do.",
    ...indented(left),
    `Check it with: ${checkCommand(suites)}`,
  ];
  return lines.map((line) => printable(line));
}
