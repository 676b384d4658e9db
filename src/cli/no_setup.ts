import { guardsAgainstLeaks, type Rules } from "@testenv/core/internal";
import { RECIPES } from "./init/recipes.ts";
import { path, textAt } from "./system.ts";

/** A command line, with the text of the package.json script that it runs. */
function expanded(words: string[]): string {
  const line = [path.basename(words[0]), ...words.slice(1)].join(" ");
  const name = /^(?:npm|pnpm|yarn|bun(?= run)) (?:run(?:-script)? )?([\w:-]+)/.exec(line)?.[1];
  try {
    return (name && JSON.parse(textAt("package.json")).scripts?.[name]) ?? line;
  } catch {
    return line;
  }
}

/** The runner that a command starts, if it is one whose setup can tell that it ran. */
export function runnerOf(words: string[]): string | undefined {
  // Only a command's own name counts: `cat jest.config.js` starts no runner.
  const commands = `${expanded(words)}`.split(/&&|;|\|/).map((each) =>
    each.trim().replace(
      /^((\w+=\S*|npx|bunx|cross-env|c8|nyc|(pnpm|yarn)( exec)?|(sh|bash) -c|-\S*) +)*(node \S*node_modules\/(\.bin\/)?)?/,
      "",
    )
  );
  const starts = (command: RegExp, text: string): boolean => {
    const match = command.exec(text);
    return match?.index === 0 && !/^[\w.-]/.test(text.slice(match[0].length)) && !/ --(version|help)\b/.test(text);
  };
  // Deno's setup can leave no sign unless it may write.
  const runs = commands.filter((text) => !text.startsWith("deno ") || / (-A|--allow-all)( |$)/.test(text));
  return RECIPES.find((recipe) => runs.some((text) => starts(recipe.command, text)))?.name;
}

/** What the config asks for that only a setup inside the runner can give. */
export function needsSetup(rules: Rules): string[] {
  const { usesWorkerId, guards, tempDirs } = rules;
  return [
    usesWorkerId && "TESTENV_WORKER_ID",
    guardsAgainstLeaks(rules) && "the leak guard",
    guards.length > 0 && "the guards' check after each test file is imported",
    tempDirs.length > 0 && "each worker's own temp_dir",
  ].filter((each) => each !== false);
}
