// The commands of test scripts that start no runner which init knows. It cannot wire them, so it must name them.
import { codeFileAt } from "./code/source.ts";
import { codeIn, fromHere } from "./project.ts";
import { programOf, runnerIn, type Script, scriptCalledBy, type Start, startsTestenv } from "./scripts.ts";
import { assignmentIn, commandsIn, lineOf, valuesOf, type Word } from "./shell.ts";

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

/** Programs that test scripts often have, and that run no tests. */
const NO_TESTS =
  /^(echo|exit|true|:|cd|export|set|rm|rimraf|mkdir|cp|sleep|docker(-compose)?|tsc|tsgo|vue-tsc|tsd|eslint|oxlint|prettier|biome|xo|standard|knip|attw|publint|deno (check|lint|fmt))( |$)/;

/** Commands that run other scripts, in this package or in others. */
const RUNS_SCRIPTS =
  /(^| )(turbo|nx|lerna|run-[sp]|npm-run-all2?|concurrently)( |$)|(^| )(npm|pnpm|yarn|bun|deno) (.* )?(workspaces?|-ws|-w|-r|-F|-C|--(workspaces?|recursive|filter|prefix|cwd|dir))(=| |$)/;

/** Commands and scripts that build, check or install, and have no use for the values of tests. */
const BUILDS =
  /\b(build|bundle|compile|generate|codegen|lint|format|fmt|types?|type-?check|check|clean|install|prepare|sync|report|merge|coverage|codecov|coveralls|esbuild|tsup|tsdown|rollup|webpack|babel|swc|unbuild|stylelint|markdownlint|cspell|size-limit|del|shx|cpy|mv|cat|touch|chmod|open|wait-on)\b/;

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

/** Whether a command gets the config: through `testenv --`, a flag, or a file of its own that imports the setup. */
function isWired(words: readonly Word[], home: string): boolean {
  if (startsTestenv(words) || lineOf(words).includes("@testenv/")) return true;
  const files = words.flatMap(({ text }) =>
    text.includes(".") ? codeFileAt(home, text.replace(/^--[\w-]+=/, "")) ?? [] : []
  );
  return files.some((file) => /@testenv\/core\/(setup|preload)/.test(codeIn(file)));
}

/** The commands of a script that do not get the config by themselves. */
function bareCommandsOf({ text, home }: Script): Word[][] {
  return commandsIn(text).filter((words) => !isWired(words, home));
}

/** A script and all that runs with it. What a script calls under `testenv --` has the config, and is left out. */
function scriptsReachedFrom(first: Script, scripts: readonly Script[]): Script[] {
  const reached = new Set([first]);
  for (const script of reached) {
    const called = bareCommandsOf(script).flatMap((words) => scriptsCalledBy(words, scripts));
    const hooks = scripts.filter(({ name }) => name === `pre${script.name}` || name === `post${script.name}`);
    for (const other of [...called, ...hooks]) reached.add(other);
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

function bareStepsOf(script: Script, scripts: readonly Script[]): BareStep[] {
  if (!TEST_SCRIPT.test(script.name) && BUILDS.test(script.name)) return [];
  const others = bareCommandsOf(script).filter((words) => !runnerIn(words) && mayRunTests(words, scripts));
  const commands = others.map((words) => /^[\w.-]+( [a-z][\w./:-]*(?= |$)){0,2}/.exec(programLine(words))?.[0] ?? "");
  return commands.filter((command) => command && !BUILDS.test(command)).map((command) => ({ script, command }));
}

/** `scripts` and `starts` are those of one package. `packages` are the folders of all that init goes through. */
export function otherCommandsIn(
  scripts: readonly Script[],
  starts: readonly Start[],
  packages: readonly string[],
): OtherCommands {
  const hasKnownRunner = (script: Script): boolean =>
    starts.some((start) => start.script === script) ||
    commandsIn(script.text).some((words) => isWired(words, script.home));
  const surelyRunsOthers = (script: Script): boolean =>
    bareCommandsOf(script).some((words) =>
      OTHER_RUNNER.test(programLine(words)) || runsTestsElsewhere(words, script.home, packages)
    );
  const isHook = ({ name }: Script): boolean => /^(pre|post)test/.test(name);
  const mayRunOthers = (script: Script): boolean =>
    !isHook(script) && bareCommandsOf(script).some((words) => mayRunTests(words, scripts));
  const underCommand = scripts.flatMap(({ text }) => commandsIn(text)).filter(startsTestenv);
  const calledUnderCommand = underCommand.flatMap((words) => scriptsCalledBy(words, scripts));

  const unknown = new Set<Script>();
  const besideRunner = new Set<Script>();
  for (const script of scripts.filter((each) => TEST_SCRIPT.test(each.name) && !calledUnderCommand.includes(each))) {
    const reached = scriptsReachedFrom(script, scripts);
    // Beside a runner that is known, another program most likely prepares for it.
    const isBesideRunner = reached.some(hasKnownRunner);
    for (const each of reached) {
      if (surelyRunsOthers(each) || (!isBesideRunner && mayRunOthers(each))) unknown.add(each);
      else if (isBesideRunner || isHook(each)) besideRunner.add(each);
    }
  }
  const withSteps = [...besideRunner].filter((script) => !unknown.has(script));
  const wiredScripts = withSteps.filter((script) =>
    TEST_SCRIPT.test(script.name) && hasKnownRunner(script) && !starts.some((start) => start.script === script)
  );
  return {
    unknownScripts: [...unknown],
    wiredScripts,
    bareSteps: withSteps.flatMap((script) => bareStepsOf(script, scripts)),
  };
}
