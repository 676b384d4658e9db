// Writes a starter config, and wires up the runners of the project or of its whole workspace.
import { configIn, currentHost, inputsOfConfigs, printable } from "@testenv/core/internal";
import { askFor, fs, path } from "../system.ts";
import { checkCommand, findsPackage, installSteps, testenvCommand } from "./commands.ts";
import { describeDone, describeLeft, type Outcome } from "./outcome.ts";
import { brokenManifests, fromHere } from "./project.ts";
import { RECIPES } from "./recipes.ts";
import { type Script, titleOf } from "./scripts.ts";
import { starterConfig } from "./starter.ts";
import { suggest } from "./suggestions.ts";
import { findTests, getsConfig, type Suite } from "./suites.ts";
import { nxFile, wireNx } from "./task_runners/nx.ts";
import { turboFile, wireTurbo } from "./task_runners/turbo.ts";
import type { BareStep } from "./unknown_scripts.ts";
import { wire } from "./wire.ts";
import { linesFor } from "./wire_settings.ts";
import { PNPM_WORKSPACE, workspaceMembers } from "./workspace.ts";
import { yamlIn } from "./yaml.ts";

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

function keepConfig(file: string, suites: readonly Suite[], packages: readonly string[]): string[] {
  if (suites.every(getsConfig)) return [`Kept the config in ${file}.`];
  return [
    `Kept the config in ${file}. Once wired up, the tests get its variables, which they did not before.`,
    ...indented(suggest(suites, packages, true).notes),
  ];
}

function writeConfig(suites: readonly Suite[], packages: readonly string[]): string[] {
  const { text, notes } = starterConfig(suites, packages, testenvCommand());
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

function stepForBare({ script, command }: BareStep): string {
  return `Put \`testenv --\` before \`${command}\` in ${titleOf(script)}, which runs without the config until then.`;
}

function wireTaskRunners(suites: readonly Suite[], packages: readonly string[]): Outcome[] {
  const [turbo, nx] = [turboFile(), nxFile()];
  if (!turbo && !nx) return [];
  const withConfigs = packages.filter((folder) => folder === "." || configIn(currentHost(), path.resolve(folder)));
  const inputs = inputsOfConfigs(currentHost(), withConfigs);
  const scripts = suites.flatMap(({ start }) => start?.script.name ?? []);
  return [...turbo ? [wireTurbo(turbo, inputs)] : [], ...nx ? wireNx(nx, inputs, packages, scripts) : []];
}

function stepsForBrokenFiles(packages: readonly string[]): string[] {
  const broken = packages.flatMap(brokenManifests).map((file) => `${file}, which is not JSON`);
  if (yamlIn(PNPM_WORKSPACE) === undefined) broken.push(`${PNPM_WORKSPACE}, which is not YAML`);
  return broken.map((file) => `Mend ${file}, and run init again.`);
}

/** It gives the lines to print. */
export function init(): string[] {
  askFor("read");
  const members = workspaceMembers();
  const packages = [".", ...members];
  const { suites, unknownScripts, wiredScripts, bareSteps } = findTests(members);
  const existing = configIn(currentHost(), process.cwd());
  const ofConfig = existing ? keepConfig(existing, suites, packages) : writeConfig(suites, packages);
  const ofOwnConfigs = noteOwnConfigs(suites);
  // Tests that could not find the setup would fail.
  const outcomes = [...suites.filter(findsPackage).flatMap(wire), ...wireTaskRunners(suites, packages)];

  const left = [
    ...stepsForBrokenFiles(packages),
    ...installSteps(suites, members),
    ...describeLeft(outcomes),
    ...unknownScripts.map(stepForUnknown),
    ...new Set(bareSteps.map(stepForBare)),
    ...suites.length + unknownScripts.length + wiredScripts.length === 0 ? stepsForAnyRunner() : [],
  ];
  const lines = [
    ...ofConfig,
    ...ofOwnConfigs,
    ...describeDone(outcomes),
    ...wiredScripts.map((script) => `testenv is already wired up in ${titleOf(script)}.`),
    left.length > 0 ? "Left to do:" : "Nothing is left to do.",
    ...indented(left),
    `Check it with: ${checkCommand(suites)}`,
  ];
  return lines.map((line) => printable(line));
}
