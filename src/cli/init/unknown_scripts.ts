// The test scripts that start no runner which init knows. It cannot wire them, so it must name them.
import { programOf, type Script, scriptCalledBy, type Start } from "./scripts.ts";
import { assignmentIn, commandsIn, lineOf, type Word } from "./shell.ts";

const TEST_SCRIPT = /^test($|[:_-])/;

/** Programs that test scripts often have, and that run no tests. */
const NO_TESTS =
  /^(echo|exit|true|:|cd|export|set|rm|rimraf|mkdir|cp|sleep|docker(-compose)?|tsc|tsgo|vue-tsc|tsd|eslint|oxlint|prettier|biome|xo|standard|knip|attw|publint|deno (check|lint|fmt))( |$)/;

/** Commands that run other scripts, in this package or in others. */
const RUNS_SCRIPTS =
  /(^| )(turbo|nx|lerna|run-[sp]|npm-run-all2?|concurrently|wireit)( |$)|(^| )(npm|pnpm|yarn|bun|deno) (.* )?(workspaces?|-ws|-w|-r|-F|-C|--(workspaces?|recursive|filter|prefix|cwd|dir))(=| |$)/;

const WIRED = /@testenv\/core|(^| )testenv .*--( |$)/;

function mayRunTests(words: readonly Word[], scripts: readonly Script[]): boolean {
  const [program, ...rest] = words.filter((word) => !assignmentIn(word));
  if (!program) return false;
  const line = `${programOf(program)} ${lineOf(rest)}`.replace(/^(npx|bunx|pnpm exec) /, "");
  const called = scriptCalledBy(words);
  return !NO_TESTS.test(line) && !RUNS_SCRIPTS.test(line) && !scripts.some(({ name }) => name === called);
}

/** `scripts` and `starts` are those of one package. */
export function unknownTestScripts(scripts: readonly Script[], starts: readonly Start[]): Script[] {
  const unknown = new Set<Script>();

  /** It tells whether a script, or one that it calls, is accounted for. `found` gets those that are not. */
  function isKnown(script: Script, seen: Set<Script>, found: Script[]): boolean {
    seen.add(script);
    if (WIRED.test(script.text) || starts.some((start) => start.script === script)) return true;
    const commands = commandsIn(script.text);
    if (commands.some((words) => mayRunTests(words, scripts))) found.push(script);
    const called = scripts.filter((other) => commands.some((words) => scriptCalledBy(words) === other.name));
    return called.some((other) => !seen.has(other) && isKnown(other, seen, found));
  }

  for (const script of scripts.filter(({ name }) => TEST_SCRIPT.test(name))) {
    // Beside a runner that is known, another program most likely builds or lints.
    const found: Script[] = [];
    if (!isKnown(script, new Set(), found)) found.forEach((each) => unknown.add(each));
  }
  return [...unknown];
}
