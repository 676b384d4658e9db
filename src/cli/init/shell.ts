// As much of the shell's syntax as it takes to read a script. Nothing is expanded or run.

/** A word without its quotes, and where it is in the script. */
export interface Word {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const TOKEN = /(?:"(?:[^"\\]|\\.)*"|'[^']*'|\$\([^)]*\)|`[^`]*`|\\.|[<>]&|[^\s"'&|;()\\])+|[&|;()\n]/g;
const QUOTED = /"((?:[^"\\]|\\.)*)"|'([^']*)'|\\(.)/g;

function withoutQuotes(token: string): string {
  function inside(_whole: string, double?: string, single?: string, escaped?: string): string {
    return double?.replace(/\\(["\\])/g, "$1") ?? single ?? escaped!;
  }
  return token.replace(QUOTED, inside);
}

/** The words of each command in a script. */
export function commandsIn(script: string): Word[][] {
  const commands: Word[][] = [[]];
  for (const match of script.matchAll(TOKEN)) {
    const [token] = match;
    if (token.startsWith("#")) break;
    if (/^[&|;()\n]$/.test(token)) commands.push([]);
    else commands.at(-1)!.push({ text: withoutQuotes(token), start: match.index, end: match.index + token.length });
  }
  return commands.filter((words) => words.length > 0);
}

/** What is given to any of `flags`, as `--flag value` or `--flag=value`. */
export function valuesOf(words: readonly Word[], flags: readonly string[] = []): string[] {
  return words.flatMap(({ text }, index) => {
    if (flags.includes(text)) return words[index + 1]?.text ?? [];
    const flag = flags.find((each) => text.startsWith(`${each}=`));
    return flag ? text.slice(flag.length + 1) : [];
  });
}

/** What is given to a flag that takes every word up to the next flag. */
export function listAfter(words: readonly Word[], flag: string | undefined): string[] {
  const values: string[] = [];
  let isInList = false;
  for (const { text } of words) {
    if (text.startsWith("-")) {
      const [name, value] = text.split("=");
      isInList = name === flag;
      if (isInList && value) values.push(value);
    } else if (isInList) {
      values.push(text);
    }
  }
  return values;
}

export function assignmentIn({ text }: Word): { name: string; value: string } | undefined {
  const match = /^([A-Za-z_]\w*)=([^]*)/.exec(text);
  return match ? { name: match[1], value: match[2] } : undefined;
}

export const lineOf = (words: readonly Word[]): string => words.map(({ text }) => text).join(" ");
