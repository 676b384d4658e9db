// Finds the commands in a package's scripts that start a runner.
import { fieldAt, type Tree } from "@testenv/core/internal";
import { path } from "../system.ts";
import { dataIn, DENO_MANIFESTS, fromHere, MANIFEST, nearestFiles, NX_PROJECT, stringAt } from "./project.ts";
import { type InitRecipe, RECIPES } from "./recipes.ts";
import { assignmentIn, commandsIn, lineOf, type Word } from "./shell.ts";

/** A script of package.json, a task of deno.json, or a command of one of Nx's targets. */
export interface Script {
  /** The folder of its package. */
  readonly home: string;
  readonly file: string;
  readonly name: string;
  /** What leads to its text in the file. */
  readonly keys: readonly string[];
  readonly text: string;
  /** For a target of Nx, the folder in which it runs. */
  readonly cwd?: string;
}

/** One command that starts a runner. */
export interface Start {
  readonly runner: InitRecipe;
  readonly script: Script;
  /** Where a `cd` has led. */
  readonly folder: string;
  /** The assignments and launchers that come first, also in an earlier `export` or a script that calls this one. */
  readonly before: readonly Word[];
  /** The runner's own name and arguments. */
  readonly words: readonly Word[];
}

/** Programs that start one of their arguments. Any other does so only after `--`. */
const LAUNCHER = /^(npx|pnpx|bunx?|npm|pnpm|yarn|node|tsx|cross-env|env|env-cmd|dotenvx?|c8|nyc|time|xvfb-run)$/;
/** After these, a name is a package to install, or a command for another package of the workspace. */
const ELSEWHERE = /^(add|i|install|remove|uninstall|update|why|workspaces?|--(filter|recursive|workspaces?)(=.*)?)$/;
const CALL =
  /(?:^| )(?:(?:npm|pnpm|yarn|bun(?! test(?: |$))) (?:run(?:-script)? )?|deno task |node --run )(?:-\S+ )*(\S+)/;

export const programOf = ({ text }: Word): string => text.replace(/^.*\/|(\.[cm]?js|@[\w.]+)$/g, "");

/** The name of the script that a command runs, if it runs one. */
export const scriptCalledBy = (words: readonly Word[]): string | undefined => CALL.exec(lineOf(words))?.[1];

/** Whether some words of a command put `testenv --` before the rest. */
export function startsTestenv(words: readonly Word[]): boolean {
  return /(^|[ /:])(testenv|@testenv\/(core|cli)(@\S+)?) (.* )?--( |$)/.test(lineOf(words));
}

/** A script as messages name it. */
export function titleOf({ home, name, cwd }: Script): string {
  return `the ${cwd ? "target" : "script"} ${JSON.stringify(name)}${home === "." ? "" : ` of ${home}`}`;
}

function scriptsAt(home: string, manifest: string, key: string): Script[] {
  const file = fromHere(home, manifest);
  const table = fieldAt(dataIn(file), [key]);
  if (table?.kind !== "table") return [];
  return [...table.fields].flatMap(([name, field]) => {
    // A task of Deno's can be an object.
    const keys = field.kind === "table" ? [name, "command"] : [name];
    const command = fieldAt(table, keys);
    return command?.kind === "string" ? [{ home, file, name, keys: [key, ...keys], text: command.text }] : [];
  });
}

function rootOfNx(): string {
  return path.resolve(nearestFiles("nx.json")[0] ?? "nx.json", "..");
}

/** Fills in the folders that Nx's placeholders stand for. */
export function withNxFolders(text: string, home: string): string {
  return text.replace(
    /^\{(project|workspace)Root\}/,
    (_, which) => which === "project" ? path.resolve(home) : rootOfNx(),
  );
}

/** The keys that lead from a target of Nx to each of its commands. */
function keysOfCommands(target: Tree): string[][] {
  const list = fieldAt(target, ["options", "commands"]);
  const inList = list?.kind === "list" ? list.items.map((_, at) => ["options", "commands", `${at}`]) : [];
  const candidates = [["command"], ["options", "command"], ...inList.flatMap((keys) => [keys, [...keys, "command"]])];
  return candidates.filter((keys) => stringAt(target, ...keys) !== undefined);
}

function targetsAt(home: string, manifest: string, keys: readonly string[]): Script[] {
  const file = fromHere(home, manifest);
  const table = fieldAt(dataIn(file), keys);
  if (table?.kind !== "table") return [];
  return [...table.fields].flatMap(([name, target]) => {
    const cwd = fromHere(rootOfNx(), withNxFolders(stringAt(target, "options", "cwd") ?? ".", home));
    return keysOfCommands(target).map((inner) => {
      return { home, file, name, keys: [...keys, name, ...inner], text: stringAt(target, ...inner)!, cwd };
    });
  });
}

export function scriptsOf(home: string): Script[] {
  return [
    ...scriptsAt(home, MANIFEST, "scripts"),
    ...DENO_MANIFESTS.flatMap((file) => scriptsAt(home, file, "tasks")),
    ...targetsAt(home, NX_PROJECT, ["targets"]),
    ...targetsAt(home, MANIFEST, ["nx", "targets"]),
  ];
}

function startsWith(line: string, { command }: InitRecipe): boolean {
  const match = command.exec(line);
  return match?.index === 0 && line[match[0].length] === " ";
}

/** The runner that a command starts, and the place of its name among the words. */
export function runnerIn(words: readonly Word[]): { runner: InitRecipe; at: number } | undefined {
  let isLaunched = true;
  for (const [at, word] of words.entries()) {
    if (assignmentIn(word)) continue;
    const line = `${programOf(word)} ${lineOf(words.slice(at + 1))} `;
    const runner = isLaunched ? RECIPES.find((recipe) => startsWith(line, recipe)) : undefined;
    if (runner) return / --(version|help|init)\b/.test(line) ? undefined : { runner, at };
    if (word.text === "--") isLaunched = true;
    else if (ELSEWHERE.test(word.text)) isLaunched = false;
    else if (words.slice(0, at).every(assignmentIn)) isLaunched = LAUNCHER.test(programOf(word));
  }
  return undefined;
}

function startsInScript(script: Script, callers: readonly Word[]): Start[] {
  const starts: Start[] = [];
  const earlier = [...callers];
  let folder = script.cwd ?? script.home;
  for (const words of commandsIn(script.text)) {
    const [program, ...rest] = words;
    if (program.text === "cd") folder = fromHere(folder, rest[0]?.text ?? ".");
    if (program.text === "export" || program.text === "set") earlier.push(...rest);
    const found = runnerIn(words);
    if (!found) continue;
    const before = [...earlier, ...words.slice(0, found.at)];
    starts.push({ runner: found.runner, script, folder, before, words: words.slice(found.at) });
  }
  return starts;
}

/** `scripts` are those of one package. */
export function startsIn(scripts: readonly Script[]): Start[] {
  const commands = scripts.flatMap(({ text }) => commandsIn(text));
  const callersOf = ({ name }: Script): Word[] => commands.filter((words) => scriptCalledBy(words) === name).flat();
  return scripts.flatMap((script) => startsInScript(script, callersOf(script)));
}
