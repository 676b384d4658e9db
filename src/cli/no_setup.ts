import { checksLeaks, printable, type Rules, type RunFolder, SETUP_RAN } from "@testenv/core/internal";
import { DENO, type InitRecipe } from "./init/recipes.ts";
import { programOf, runnerIn, scriptCalledBy, scriptsOf } from "./init/scripts.ts";
import { commandsIn, lineOf, type Word } from "./init/shell.ts";
import { print, warn } from "./output.ts";
import { textAt } from "./system.ts";

/** The commands that a command line stands for, if it starts a shell or a script of the current package. */
function commandsBehind(words: Word[]): Word[][] {
  const [program, flag, line] = words;
  if (/^(sh|bash)$/.test(programOf(program)) && flag?.text === "-c" && line) return commandsIn(line.text);
  const called = scriptCalledBy(words);
  const script = called === undefined ? undefined : scriptsOf(".").find(({ name }) => name === called);
  return script ? commandsIn(script.text) : [words];
}

/** A runner that a command starts. */
export interface StartedRunner {
  readonly name: string;
  /** It may run several test files at the same time. */
  readonly hasWorkers: boolean;
  /** Its flags or its config name the setup, which then has not run only if there was no test file. */
  readonly namesSetup: boolean;
}

/** With one of these, a runner runs no test file. */
const RUNS_NOTHING = / (--(listTests|showConfig|clearCache|list)|vitest list)(?= |$)/;

/** These runners have workers only when they are asked to. */
const SERIAL_BY_DEFAULT = ["Bun", "Deno", "Mocha"];
const PARALLEL = /--parallel(?![-\w]|=(1|false)\b)|^[^#/\n]*\bparallel["']?\s*[:=]\s*true|"parallel":\s*true/m;

const ONE_WORKER = new RegExp(
  [
    "(?<= )(--runInBand|-i|--serial|--no-file-?parallelism|--file-?parallelism=false)(?= |$)",
    "(?<= )(--(max-?)?workers|--(test-)?concurrency|--jobs|-[wjc])[= ]1(?= |$)",
    "test-isolation[= ]none",
    `\\b((max)?workers|concurrency|jobs)["']?: *1 *[,}\\n]`,
    "\\bfileParallelism: *false",
  ].join("|"),
  "im",
);

/** A runner's own part of package.json. */
function inManifest(key: string): string {
  try {
    return JSON.stringify(JSON.parse(textAt("package.json"))[key]) ?? "";
  } catch {
    return "";
  }
}

/** The text of a runner's configs in the current folder. */
function settingsOf({ configs, key }: InitRecipe): string {
  const endings = ["js", "cjs", "mjs", "ts", "cts", "mts"];
  const files = configs.flatMap((file) => file.endsWith("*") ? endings.map((end) => file.replace("*", end)) : [file]);
  return [...files.map(textAt), key ? inManifest(key) : ""].join("\n");
}

function describe(recipe: InitRecipe, line: string): StartedRunner {
  const settings = `${line}\n${settingsOf(recipe)}`;
  const mayHaveWorkers = !SERIAL_BY_DEFAULT.includes(recipe.name) || PARALLEL.test(settings);
  return {
    name: recipe.name,
    hasWorkers: mayHaveWorkers && !ONE_WORKER.test(settings),
    namesSetup: /@testenv\/core\/(setup|preload)/.test(settings),
  };
}

/** The runner that a command starts, if it is one whose setup can tell that it ran. Of several, one with workers. */
export function runnerOf(commandLine: string[]): StartedRunner | undefined {
  const started: StartedRunner[] = [];
  // A package manager hands these on to the script.
  const handedOn = commandLine.includes("--") ? commandLine.slice(commandLine.indexOf("--")).join(" ") : "";
  for (const words of commandsBehind(commandLine.map((text) => ({ text, start: 0, end: 0 })))) {
    const runner = runnerIn(words)?.runner;
    const line = ` ${lineOf(words)} ${handedOn}`;
    // Deno's setup can leave no sign unless it may write.
    const canLeaveSign = runner !== DENO || words.some(({ text }) => text === "-A" || text === "--allow-all");
    if (runner && canLeaveSign && !RUNS_NOTHING.test(line)) started.push(describe(runner, line));
  }
  return started.find(({ hasWorkers }) => hasWorkers) ?? started[0];
}

/** What each worker should have had its own of. */
function ownOfEachWorker({ usesWorkerId, tempDirs }: Rules): string[] {
  return [
    ...usesWorkerId ? ["TESTENV_WORKER_ID, which per_worker uses too"] : [],
    ...tempDirs.map(({ name }) => `temp_dir for ${printable(name)}`),
  ];
}

/** The checks that only a setup inside the runner can make. */
function checksOfSetup(rules: Rules): string[] {
  const checks: string[] = [];
  if (checksLeaks(rules)) checks.push("the leak check");
  if (rules.guards.length > 0) checks.push("the guards' check after each test file is imported");
  return checks;
}

/** Once the runner has ended, says what it lacked if no setup ran inside. It tells whether the tests had wrong values. */
export function reportMissingSetup(runner: StartedRunner, rules: Rules, folder: RunFolder): boolean {
  const shared = runner.hasWorkers && !runner.namesSetup ? ownOfEachWorker(rules) : [];
  const lost = checksOfSetup(rules);
  if (shared.length === 0 && lost.length === 0) return false;
  // A setup that ran has claimed this already.
  if (folder.claim(SETUP_RAN) !== "claimed") return false;
  const cause = `No setup ran inside ${runner.name}`;
  const wayOut = "Run `testenv init` to add it";
  if (shared.length === 0) {
    warn(`${cause}, so these did not work: ${lost.join(", ")}. ${wayOut}.`);
    return false;
  }
  const wrong = `its workers all had the same ${shared.join(" and the same ")}`;
  print("stderr", `testenv: error: ${cause}, so ${wrong}. ${wayOut}, or pass the runner's flag for one worker.`);
  return true;
}
