import { guardsAgainstLeaks, type Rules } from "@testenv/core/internal";
import { DENO } from "./init/recipes.ts";
import { programOf, runnerIn, scriptCalledBy, scriptsOf } from "./init/scripts.ts";
import { commandsIn, type Word } from "./init/shell.ts";

/** The commands that a command line stands for, if it starts a shell or a script of the current package. */
function commandsBehind(words: Word[]): Word[][] {
  const [program, flag, line] = words;
  if (/^(sh|bash)$/.test(programOf(program)) && flag?.text === "-c" && line) return commandsIn(line.text);
  const called = scriptCalledBy(words);
  const script = called === undefined ? undefined : scriptsOf(".").find(({ name }) => name === called);
  return script ? commandsIn(script.text) : [words];
}

/** The runner that a command starts, if it is one whose setup can tell that it ran. */
export function runnerOf(commandLine: string[]): string | undefined {
  for (const words of commandsBehind(commandLine.map((text) => ({ text, start: 0, end: 0 })))) {
    const runner = runnerIn(words)?.runner;
    // Deno's setup can leave no sign unless it may write.
    const canLeaveSign = runner !== DENO || words.some(({ text }) => text === "-A" || text === "--allow-all");
    if (runner && canLeaveSign) return runner.name;
  }
  return undefined;
}

/** What the config asks for that only a setup inside the runner can give. */
export function needsSetup(rules: Rules): string[] {
  const { usesWorkerId, guards, tempDirs } = rules;
  const needs: string[] = [];
  if (usesWorkerId) needs.push("TESTENV_WORKER_ID");
  if (guardsAgainstLeaks(rules)) needs.push("the leak guard");
  if (guards.length > 0) needs.push("the guards' check after each test file is imported");
  if (tempDirs.length > 0) needs.push("each worker's own temp_dir");
  return needs;
}
