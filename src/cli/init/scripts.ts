// Finds the commands in a project's scripts that start a runner.
import { fieldAt } from "@testenv/core/internal";
import { path } from "../system.ts";
import { dataIn, MANIFEST } from "./project.ts";
import { type InitRecipe, RECIPES } from "./recipes.ts";
import { assignmentIn, commandsIn, lineOf, type Word } from "./shell.ts";

export interface Script {
  readonly file: string;
  readonly keys: readonly [table: string, name: string];
  readonly text: string;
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
const CALL = /(?:^| )(?:npm|pnpm|yarn|bun(?= run)) (?:run(?:-script)? )?(?:-\S+ )*(\S+)/;

export const programOf = ({ text }: Word): string => text.replace(/^.*\/|(\.[cm]?js|@[\w.]+)$/g, "");

export function scripts(): Script[] {
  const others = RECIPES.flatMap(({ runtime }) =>
    runtime?.scriptsKey ? runtime.signs.map((file) => [file, runtime.scriptsKey!]) : []
  );
  return [[MANIFEST, "scripts"], ...others].flatMap(([file, key]) => {
    const table = fieldAt(dataIn(file), [key]);
    return [...table?.kind === "table" ? table.fields : []].flatMap(([name, field]): Script[] => {
      const command = fieldAt(field, ["command"]) ?? field;
      return command.kind === "string" ? [{ file, keys: [key, name], text: command.text }] : [];
    });
  });
}

function runnerIn(words: readonly Word[]): [InitRecipe, at: number] | undefined {
  let isLaunched = true;
  for (const [at, word] of words.entries()) {
    if (assignmentIn(word)) continue;
    const line = `${programOf(word)} ${lineOf(words.slice(at + 1))} `;
    const runner = isLaunched && RECIPES.find((recipe) => {
      const match = recipe.command.exec(line);
      return match?.index === 0 && line[match[0].length] === " ";
    });
    if (runner) return / --(version|help|init)\b/.test(line) ? undefined : [runner, at];
    if (word.text === "--") isLaunched = true;
    else if (ELSEWHERE.test(word.text)) isLaunched = false;
    else if (words.slice(0, at).every(assignmentIn)) isLaunched = LAUNCHER.test(programOf(word));
  }
}

export function startsIn(all: readonly Script[]): Start[] {
  const callers = all.flatMap(({ text }) => commandsIn(text));
  return all.flatMap((script) => {
    const earlier = callers.filter((words) => CALL.exec(lineOf(words))?.[1] === script.keys[1]).flat();
    let folder = ".";
    return commandsIn(script.text).flatMap((words): Start[] => {
      if (words[0].text === "cd") folder = path.join(folder, words[1]?.text ?? ".");
      if (/^(export|set)$/.test(words[0].text)) earlier.push(...words.slice(1));
      const [runner, at] = runnerIn(words) ?? [];
      return runner
        ? [{ runner, script, folder, before: [...earlier, ...words.slice(0, at)], words: words.slice(at) }]
        : [];
    });
  });
}
