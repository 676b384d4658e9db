import { configIn, currentHost, printable } from "@testenv/core/internal";
import { askFor, fs, kindAt } from "../system.ts";
import { checkCommand, installStep } from "./commands.ts";
import { dataIn, MANIFEST } from "./project.ts";
import { RECIPES } from "./recipes.ts";
import { starterConfig } from "./starter.ts";
import { suggest } from "./suggestions.ts";
import { findSuites, getsConfig, type Suite } from "./suites.ts";
import { linesFor, type Outcome, permissionsFor, wire } from "./wire.ts";

function writeConfig(suites: readonly Suite[]): string[] {
  const existing = configIn(currentHost(), process.cwd());
  if (existing) {
    const change = suites.every(getsConfig)
      ? ""
      : " Once wired up, the tests get its variables, which they did not before.";
    return [
      `Kept the config in ${existing}.${change}`,
      ...change ? suggest(suites, true).notes.map((note) => `  ${note}`) : [],
    ];
  }
  const { text, notes } = starterConfig(suites);
  askFor("write");
  fs.writeFileSync("testenv.toml", text, { flag: "wx" });
  return ["Wrote testenv.toml. Add your variables there.", ...notes.map((note) => `  ${note}`)];
}

function everyRunner(): Outcome {
  const lines = RECIPES.flatMap((runner) => {
    const { starter, testFiles } = runner, file = starter?.[0] ?? "";
    const place = file || (testFiles ? "each test file" : "the test script");
    return [`  ${runner.name}, in ${place}:`, ...linesFor(runner, file).map((line) => `    ${line}`)];
  });
  return {
    toDo: ["Found no test runner. Put `testenv --` before your test command, or add the lines for yours:", ...lines]
      .join("\n"),
  };
}

function wireAll(suites: readonly Suite[]): Outcome[] {
  const outcomes = suites.flatMap((suite) => [wire(suite), permissionsFor(suite)]);
  // Scripts often share a config, which the first of them has wired up.
  const places = new Set<string>();
  return outcomes.filter(({ done, toDo }) => {
    const place = toDo ?? done?.replace(/^Wired up | is already wired up|(, by adding .*|\.)$/g, "");
    return place !== undefined && !places.has(place) && places.add(place);
  });
}

/** Writes a starter config and wires up the project's runners. Gives the lines to print. */
export function init(): string[] {
  askFor("read");
  const suites = findSuites(), config = writeConfig(suites);
  const outcomes = suites.length > 0 ? wireAll(suites) : [everyRunner()];
  const toDo = [
    kindAt(MANIFEST) && !dataIn(MANIFEST) ? `Mend ${MANIFEST}, which is not JSON, and run init again.` : undefined,
    installStep(),
    ...outcomes.map(({ toDo }) => toDo),
  ].filter((step) => step !== undefined);
  return [
    ...config,
    ...outcomes.flatMap(({ done }) => done ?? []),
    toDo.length > 0 ? "Left to do:" : "Nothing is left to do.",
    ...toDo.flatMap((step) => step.split("\n").map((line) => `  ${line}`)),
    `Check it with: ${checkCommand(suites)}`,
  ].map((line) => printable(line));
}
