// The test scripts that start no runner which init knows. It cannot wire them, so it must name them.
import { fromHere } from "./project.ts";
import { programOf, type Script, scriptCalledBy, type Start } from "./scripts.ts";
import { assignmentIn, commandsIn, lineOf, valuesOf, type Word } from "./shell.ts";

const TEST_SCRIPT = /^test($|[:_-])/;

/** Programs that test scripts often have, and that run no tests. */
const NO_TESTS =
  /^(echo|exit|true|:|cd|export|set|rm|rimraf|mkdir|cp|sleep|docker(-compose)?|tsc|tsgo|vue-tsc|tsd|eslint|oxlint|prettier|biome|xo|standard|knip|attw|publint|deno (check|lint|fmt))( |$)/;

/** Commands that run other scripts, in this package or in others. */
const RUNS_SCRIPTS =
  /(^| )(turbo|nx|lerna|run-[sp]|npm-run-all2?|concurrently)( |$)|(^| )(npm|pnpm|yarn|bun|deno) (.* )?(workspaces?|-ws|-w|-r|-F|-C|--(workspaces?|recursive|filter|prefix|cwd|dir))(=| |$)/;

const WIRED = /@testenv\/core|(^| )testenv .*--( |$)/;
const UNDER_COMMAND = /(^| )(testenv|@testenv\/core) .*--( |$)/;

/** Runners for which there is no recipe. */
const OTHER_RUNNER =
  /^(jasmine|uvu|tap|tape|qunit|lab|cucumber-js|karma|wtr|web-test-runner|cypress run|(react-scripts|craco|ng) test)( |$)/;

/** Programs whose arguments are the names of scripts, or patterns for them. */
const TAKES_SCRIPTS = /^(run-[sp]|npm-run-all2?|concurrently) /;

/** A command from the name of its program on. */
function programLine(words: readonly Word[]): string {
  const [program, ...rest] = words.filter((word) => !assignmentIn(word));
  if (!program) return "";
  return `${programOf(program)} ${lineOf(rest)}`.replace(/^((npx|bunx|pnpm exec|cross-env|c8|nyc) )+/, "");
}

function fitsPattern(name: string, pattern: string): boolean {
  const [beforeStar] = pattern.split("*");
  return pattern.includes("*") ? name.startsWith(beforeStar) : name === pattern;
}

function scriptsCalledBy(words: readonly Word[], scripts: readonly Script[]): Script[] {
  if (!TAKES_SCRIPTS.test(programLine(words))) {
    const called = scriptCalledBy(words);
    return scripts.filter(({ name }) => name === called);
  }
  const patterns = words.map((word) => scriptCalledBy([word]) ?? word.text.replace(/^(npm|pnpm|yarn|bun):/, ""));
  return scripts.filter(({ name }) => patterns.some((pattern) => fitsPattern(name, pattern)));
}

/** A script and all that it calls. What a script calls under `testenv --` has the config, and is left out. */
function scriptsReachedFrom(first: Script, scripts: readonly Script[]): Script[] {
  const reached = new Set([first]);
  for (const script of reached) {
    if (UNDER_COMMAND.test(script.text)) continue;
    const called = commandsIn(script.text).flatMap((words) => scriptsCalledBy(words, scripts));
    for (const other of called) reached.add(other);
  }
  return [...reached];
}

function mayRunTests(words: readonly Word[], scripts: readonly Script[]): boolean {
  const line = programLine(words);
  return line !== "" && !NO_TESTS.test(line) && !RUNS_SCRIPTS.test(line) &&
    scriptsCalledBy(words, scripts).length === 0;
}

/** Whether a command runs the test script of a package that init does not go through. */
function runsTestsElsewhere(words: readonly Word[], home: string, packages: readonly string[]): boolean {
  if (!/^(npm|pnpm|yarn) /.test(programLine(words))) return false;
  const folder = valuesOf(words, ["--prefix", "--cwd", "--dir", "-C"]).at(-1);
  if (folder === undefined || packages.includes(fromHere(home, folder))) return false;
  return words.some(({ text }) => TEST_SCRIPT.test(text));
}

/** `scripts` and `starts` are those of one package. `packages` are the folders of all that init goes through. */
export function unknownTestScripts(
  scripts: readonly Script[],
  starts: readonly Start[],
  packages: readonly string[],
): Script[] {
  const hasKnownRunner = (script: Script): boolean =>
    WIRED.test(script.text) || starts.some((start) => start.script === script);
  const surelyRunsOthers = ({ text, home }: Script): boolean =>
    commandsIn(text).some((words) =>
      OTHER_RUNNER.test(programLine(words)) || runsTestsElsewhere(words, home, packages)
    );
  const mayRunOthers = ({ text }: Script): boolean => commandsIn(text).some((words) => mayRunTests(words, scripts));

  const unknown = new Set<Script>();
  for (const script of scripts.filter(({ name }) => TEST_SCRIPT.test(name))) {
    const reached = scriptsReachedFrom(script, scripts);
    // Beside a runner that is known, another program most likely builds or lints.
    const isBesideRunner = reached.some(hasKnownRunner);
    for (const each of reached) {
      if (surelyRunsOthers(each) || (!isBesideRunner && mayRunOthers(each))) unknown.add(each);
    }
  }
  return [...unknown];
}
