import { type Action, TestEnvError } from "@testenv/core";
import { dotenvValue, formatOrigin, printable, quote } from "@testenv/core/internal";
import { linesOf, secretsIn } from "./secret_values.ts";

export const FORMAT_NAMES = ["dotenv", "json", "sh", "powershell", "github"] as const;
export type FormatName = typeof FORMAT_NAMES[number];

interface LineFormat {
  /** The names that it can hold. */
  readonly names: RegExp;
  /** Those that it can unset, where they are more. */
  readonly unsetNames?: RegExp;
  set(name: string, value: string): string;
  /** A format without this cannot say that a name is unset. */
  unset?(name: string): string;
}

function githubLines(name: string, value: string): string {
  if (!/[\r\n]/.test(value)) return `${name}=${value}`;
  let count = 0;
  while (value.includes(`TESTENV_EOF_${count}`)) count++;
  return `${name}<<TESTENV_EOF_${count}\n${value}\nTESTENV_EOF_${count}`;
}

const LINE_FORMATS: Record<Exclude<FormatName, "json">, LineFormat> = {
  dotenv: { names: /^[\p{L}\p{N}_.:()-]+$/u, set: (name, value) => `${name}=${dotenvValue(value)}` },
  sh: {
    names: /^[A-Za-z_]\w*$/,
    set: (name, value) => `export ${name}='${value.replaceAll("'", "'\\''")}'`,
    unset: (name) => `unset ${name}`,
  },
  powershell: {
    names: /^[\w.()-]+$/,
    set: (name, value) => `${powershellVariable(name)} = ${powershellText(value)}`,
    unset: (name) => `${powershellVariable(name)} = $null`,
  },
  // $GITHUB_ENV cannot unset a variable. What `inherit` drops can have any name, and GitHub reads a line up to its "=".
  github: { names: /^[\w.-]+$/, unsetNames: /^[^\s=<]+$/, set: githubLines, unset: (name) => `${name}=` },
};

function powershellVariable(name: string): string {
  return /^\w+$/.test(name) ? `$env:${name}` : `\${env:${name}}`;
}

/** PowerShell changes the line ends of a program's output, and decodes it by the console's code page. ASCII survives. */
function powershellText(value: string): string {
  const pieces = value.match(/[ -~]+|[^]/g) ?? [""];
  const isPlain = (piece: string): boolean => /^[ -~]*$/.test(piece);
  const spelled = pieces.map((piece) => {
    return isPlain(piece) ? `'${piece.replaceAll("'", "''")}'` : `[char]${piece.charCodeAt(0)}`;
  });
  return isPlain(value) ? spelled[0] : `-join (${spelled.join(", ")})`;
}

/** PowerShell before 7.5 unsets a variable that is given an empty value. This comes last, so that the rest is set. */
function powershellCheck(finals: Action[]): string {
  const empty = finals.find(({ value }) => value === "");
  if (!empty) return "";
  const message =
    `testenv: ${empty.name} must be empty, but PowerShell before 7.5 unsets it. Use: testenv '--' COMMAND`;
  return `if ($null -eq ${powershellVariable(empty.name)}) { throw ${powershellText(message)} }\n`;
}

const PLAIN_WORDS = new Set(
  "changeme default development example localhost mariadb mongodb password postgres testing".split(" "),
);

/** GitHub would blank out such a line wherever it stands in the log. */
function isTooCommonToMask(line: string): boolean {
  return line.length < 4 || /^[a-z]{1,6}$/.test(line) || PLAIN_WORDS.has(line.toLowerCase());
}

function finalsOf(actions: readonly Action[]): Map<string, Action> {
  return new Map(actions.filter(({ type }) => type !== "skip").map((action) => [action.name, action]));
}

/**
 * Writes what the actions set and unset, with real values. A variable that is only kept is not the config's to export.
 */
export function formatExport(actions: readonly Action[], formatName: FormatName): string {
  const finals = finalsOf(actions);
  if (formatName === "json") {
    const values = Object.fromEntries(Array.from(finals, ([name, { value }]) => [name, value ?? null]));
    return `${JSON.stringify(values, null, 2)}\n`;
  }
  const format = LINE_FORMATS[formatName];
  let text = "";
  for (const { name, value, origin } of finals.values()) {
    if (value === undefined && !format.unset) continue;
    const names = value === undefined ? format.unsetNames ?? format.names : format.names;
    if (!names.test(name)) {
      const problem = `the ${formatName} format cannot hold that name`;
      throw new TestEnvError(`Cannot export ${quote(name)}: ${problem}. Rename it, or use --format json.`, origin);
    }
    text += `${value === undefined ? format.unset!(name) : format.set(name, value)}\n`;
  }
  return formatName === "powershell" ? text + powershellCheck([...finals.values()]) : text;
}

export interface Export {
  readonly text: string;
  /** Commands for GitHub's runner. They must reach its log, and not the file that the text goes to. */
  readonly masks: string[];
  readonly warnings: string[];
}

/** The runner masks line by line, and reads %25, %0D and %0A in a command as escapes. */
function githubMasks(actions: readonly Action[]): string[] {
  const lines = new Set(actions.flatMap(secretsIn).flatMap(linesOf));
  const toMask = [...lines].filter((line) => !isTooCommonToMask(line));
  return toMask.map((line) => `::add-mask::${line.replaceAll("%", "%25")}`);
}

/** An export as its consumer can take it. */
export function prepareExport(actions: readonly Action[], formatName: FormatName, underGithub: boolean): Export {
  const forRunner = formatName === "github" && underGithub;
  const taken: Action[] = [];
  const warnings: string[] = [];
  for (const action of finalsOf(actions).values()) {
    if (forRunner && action.name.toUpperCase() === "NODE_OPTIONS") {
      warnings.push(
        `${formatOrigin(action.origin)}: Left out NODE_OPTIONS, which GitHub refuses in $GITHUB_ENV. ` +
          "Set it in the step's env, or use `testenv --`.",
      );
    } else {
      taken.push(action);
    }
  }
  const masks = forRunner ? githubMasks(taken) : [];
  return { text: formatExport(taken, formatName), masks, warnings };
}

/** A declaration file for `process.env`. */
export function formatTypes(names: readonly string[]): string {
  const fields = names.map((name) => {
    const key = /^[A-Za-z_]\w*$/.test(name) ? name : printable(JSON.stringify(name));
    return `    ${key}: string;\n`;
  });
  return "// Written by `testenv export --format types`.\n" +
    `declare namespace NodeJS {\n  interface ProcessEnv {\n${fields.join("")}  }\n}\n`;
}
