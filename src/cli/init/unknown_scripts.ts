// The commands of test scripts that start no runner which init knows. It cannot wire them, so it must name them.
import { codeFileAt } from "./code/source.ts";
import { tasksBefore } from "./dependencies.ts";
import {
  isBuild,
  isNamedAsBuild,
  needsNoValues,
  OTHER_RUNNER,
  programLine,
  RUNS_SCRIPTS,
  startOfCommand,
  TAKES_SCRIPTS,
} from "./programs.ts";
import { codeIn, fromHere } from "./project.ts";
import { runnerIn, type Script, scriptCalledBy, type Start, startsTestenv } from "./scripts.ts";
import { commandsIn, lineOf, valuesOf, type Word } from "./shell.ts";

/** A command beside the runner in a test script, such as a migration. */
export interface BareStep {
  readonly script: Script;
  /** The start of the command, with no argument that may be a secret. */
  readonly command: string;
}

/** What the test scripts of a package do apart from starting a runner that is known. */
export interface OtherCommands {
  readonly unknownScripts: Script[];
  /** Those that start another runner, and give it the config. */
  readonly wiredScripts: Script[];
  readonly bareSteps: BareStep[];
}

const TEST_SCRIPT = /^test($|[:_-])/;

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

/** Whether a command gets the config: through `testenv --`, a flag, or a file of its own that imports the setup. */
function isWired(words: readonly Word[], home: string): boolean {
  if (startsTestenv(words) || lineOf(words).includes("@testenv/")) return true;
  const files = words.flatMap(({ text }) =>
    text.includes(".") ? codeFileAt(home, text.replace(/^--[\w-]+=/, "")) ?? [] : []
  );
  return files.some((file) => /@testenv\/core\/(setup|preload)/.test(codeIn(file)));
}

/** The commands of a script that do not get the config by themselves. */
function bareCommandsOf({ text, home, cwd = home }: Script): Word[][] {
  return commandsIn(text).filter((words) => !isWired(words, cwd));
}

/** A script and all that runs with it. What a script calls under `testenv --` has the config, and is left out. */
function scriptsReachedFrom(first: Script, scripts: readonly Script[]): Script[] {
  const reached = new Set([first]);
  for (const script of reached) {
    const called = bareCommandsOf(script).flatMap((words) => scriptsCalledBy(words, scripts));
    // A target of Nx can have several commands.
    const beside = scripts.filter(({ name }) =>
      [script.name, `pre${script.name}`, `post${script.name}`].includes(name)
    );
    for (const other of [...called, ...beside]) reached.add(other);
  }
  return [...reached];
}

function mayRunTests(words: readonly Word[], scripts: readonly Script[]): boolean {
  const line = programLine(words);
  return line !== "" && !needsNoValues(line) && !RUNS_SCRIPTS.test(line) &&
    scriptsCalledBy(words, scripts).length === 0;
}

/** Whether a command runs the test script of a package that init does not go through. */
function runsTestsElsewhere(words: readonly Word[], home: string, packages: readonly string[]): boolean {
  if (!/^(npm|pnpm|yarn) /.test(programLine(words))) return false;
  const folder = valuesOf(words, ["--prefix", "--cwd", "--dir", "-C"]).at(-1);
  if (folder === undefined || packages.includes(fromHere(home, folder))) return false;
  return words.some(({ text }) => TEST_SCRIPT.test(text));
}

function bareStepsOf(script: Script, scripts: readonly Script[]): BareStep[] {
  if (isNamedAsBuild(script.name)) return [];
  const others = bareCommandsOf(script).filter((words) => !runnerIn(words) && mayRunTests(words, scripts));
  return others.filter((words) => !isBuild(programLine(words))).map((words) => ({
    script,
    command: startOfCommand(words),
  }));
}

export function startsOtherRunner(script: Script): boolean {
  return bareCommandsOf(script).some((words) => OTHER_RUNNER.test(programLine(words)));
}

/** The names of the scripts that may run in any package before the tests. `scripts` are those of all `packages`. */
export function namesOfPreparations(scripts: readonly Script[], packages: readonly string[]): string[] {
  const tests = scripts.filter(({ name, text }) => TEST_SCRIPT.test(name) || commandsIn(text).some(runnerIn));
  const acrossPackages = tests.flatMap(bareCommandsOf).filter((words) => RUNS_SCRIPTS.test(programLine(words)));
  const named = acrossPackages.flat().flatMap(({ text }) => text.replace(/^--targets?=/, "").split(","));
  const testNames = [...new Set(["test", ...tests.map(({ name }) => name)])];
  return [...named.filter((name) => !testNames.includes(name)), ...tasksBefore(testNames, packages)];
}

/** What is known of the whole workspace. */
export interface Workspace {
  /** The folders of all that init goes through. */
  readonly packages: readonly string[];
  readonly preparations: readonly string[];
}

/** `scripts` and `starts` are those of one package. */
export function otherCommandsIn(
  scripts: readonly Script[],
  starts: readonly Start[],
  workspace: Workspace,
): OtherCommands {
  const startsRunner = (script: Script): boolean => starts.some((start) => start.script === script);
  const hasWiredCommand = (script: Script): boolean => bareCommandsOf(script).length < commandsIn(script.text).length;
  const surelyRunsOthers = (script: Script): boolean =>
    startsOtherRunner(script) ||
    bareCommandsOf(script).some((words) => runsTestsElsewhere(words, script.home, workspace.packages));
  const isHook = ({ name }: Script): boolean => /^(pre|post)test/.test(name);
  const mayRunOthers = (script: Script): boolean =>
    !isHook(script) && bareCommandsOf(script).some((words) => mayRunTests(words, scripts));
  const underCommand = scripts.flatMap(({ text }) => commandsIn(text)).filter(startsTestenv);
  const calledUnderCommand = underCommand.flatMap((words) => scriptsCalledBy(words, scripts));
  const runBare = scripts.filter((script) => !calledUnderCommand.includes(script));

  const unknown = new Set<Script>();
  const preparing = runBare.filter(({ name }) => workspace.preparations.includes(name) && !isNamedAsBuild(name));
  const besideRunner = new Set(preparing.flatMap((script) => scriptsReachedFrom(script, scripts)));
  for (const script of runBare.filter((each) => TEST_SCRIPT.test(each.name) || startsRunner(each))) {
    const reached = scriptsReachedFrom(script, scripts);
    // Beside a runner that is known, another program most likely prepares for it.
    const isBesideRunner = reached.some((each) => startsRunner(each) || hasWiredCommand(each));
    for (const each of reached) {
      if (surelyRunsOthers(each) || (!isBesideRunner && mayRunOthers(each))) unknown.add(each);
      else if (isBesideRunner || isHook(each)) besideRunner.add(each);
    }
  }
  const known = [...besideRunner].filter((script) => !unknown.has(script));
  return {
    unknownScripts: [...unknown],
    wiredScripts: known.filter((script) =>
      TEST_SCRIPT.test(script.name) && hasWiredCommand(script) && !startsRunner(script)
    ),
    bareSteps: known.flatMap((script) => bareStepsOf(script, scripts)),
  };
}
