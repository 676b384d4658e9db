import { builtin, didYouMean, quote, toWorkerId } from "@testenv/core/internal";
import { FORMAT_NAMES, type FormatName } from "./export_formats.ts";
import { BAD_USAGE, Exit } from "./output.ts";

const FLAGS = {
  "verbose": { type: "boolean" },
  "envfile": { type: "string", multiple: true },
  "set": { type: "string", multiple: true },
  "config": { type: "string" },
  "profile": { type: "string" },
  "worker": { type: "string" },
  "each-worker": { type: "string" },
  "strict": { type: "boolean" },
  "redact": { type: "boolean" },
  "show-secrets": { type: "boolean" },
  "format": { type: "string" },
  "json": { type: "string" },
  "help": { type: "boolean", short: "h" },
  "version": { type: "boolean", short: "v" },
} as const;
const COMMANDS = ["audit", "explain", "export", "init"];
const AUDIT_USAGE = "audit needs -- and then the test command.";

export interface Flags {
  readonly verbose?: boolean;
  readonly envfile?: string[];
  readonly set?: string[];
  readonly config?: string;
  readonly profile?: string;
  readonly worker?: string;
  readonly "each-worker"?: string;
  readonly strict?: boolean;
  readonly redact?: boolean;
  readonly json?: string;
  readonly "show-secrets"?: boolean;
}

export type Command =
  | { readonly name: "check" | "help" | "version" | "init" }
  | { readonly name: "run" | "audit"; readonly words: string[] }
  | { readonly name: "explain"; readonly variable: string }
  | { readonly name: "export"; readonly format: FormatName | "types" };

function refuse(message: string): never {
  throw new Exit(BAD_USAGE, `${message} See testenv --help.`);
}

function refuseCommand(word: string): never {
  // What follows "=" may be a secret.
  const shown = quote(word.split("=", 1)[0]);
  const hint = didYouMean(word, COMMANDS);
  const onWindows = process.platform === "win32" ? " (in PowerShell, '--')" : "";
  refuse(`Unknown command ${shown}.${hint} To run a program, put -- before it${onWindows}.`);
}

/** Whether a word is neither one of our commands nor close to one. */
export function isProgram(word: string): boolean {
  return word !== "help" && didYouMean(word, COMMANDS) === "";
}

/** A flag as `parseArgs` has read it. */
interface FlagToken {
  readonly name: string;
  readonly value?: string;
  readonly inlineValue?: boolean;
}

/** `word` is the argument that has the flag. */
function checkFlag({ name, value, inlineValue }: FlagToken, word: string): void {
  // What follows "=" may be a secret.
  const typed = word.split("=", 1)[0];
  const isGroupOfLetters = typed.length > 2 && typed[1] !== "-";
  if (!Object.hasOwn(FLAGS, name) || isGroupOfLetters) {
    const known = Object.keys(FLAGS).map((each) => `--${each}`);
    refuse(`Unknown flag ${quote(typed)}.${didYouMean(typed, known)}`);
  }
  if (FLAGS[name as keyof typeof FLAGS].type === "boolean") {
    if (value !== undefined) refuse(`${typed} takes no value.`);
    return;
  }
  const hasTakenNextFlag = !inlineValue && /^-./.test(value ?? "");
  if (!value || hasTakenNextFlag) refuse(`${typed} needs a value.`);
}

function parseFlags(
  args: string[],
): { flags: Flags & { format?: string; help?: boolean; version?: boolean }; words: string[] } {
  if (args.length === 0) return { flags: {}, words: [] };
  const { parseArgs } = builtin("node:util");
  const { values, positionals, tokens } = parseArgs({ args, options: FLAGS, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind === "option") checkFlag(token, args[token.index]);
  }
  return { flags: values as Flags, words: positionals };
}

function parseFormat(format: string | undefined): FormatName | "types" {
  const names = [...FORMAT_NAMES, "types"];
  if (format !== undefined && names.includes(format)) return format as FormatName | "types";
  const problem = format === undefined
    ? "export needs --format."
    : `Unknown format ${quote(format)}.${didYouMean(format, names)}`;
  refuse(`${problem} The formats are ${names.join(", ")}.`);
}

/** `rest` are the words after the command's name, and `program` is all that follows the `--`. */
function commandWithProgram(name: string | undefined, rest: string[], program: string[]): Command {
  if (name === "audit" && rest.length > 0) refuse(AUDIT_USAGE);
  if (name !== undefined && name !== "audit") refuse(`${name} runs no command. Remove it, or the --.`);
  if (!program[0]) refuse("-- needs a command after it.");
  return { name: name ?? "run", words: program };
}

function commandWithoutProgram(name: string | undefined, rest: string[], flags: Flags & { format?: string }): Command {
  if (name === "audit") refuse(AUDIT_USAGE);
  if (flags.redact) refuse("--redact masks what a command prints. Put -- and the command after it.");
  if (name === "explain") {
    if (rest.length !== 1 || !/^[^=]+$/.test(rest[0])) refuse("explain needs one variable's name.");
    return { name, variable: rest[0] };
  }
  if (rest.length > 0) refuse(`${name} takes no argument.`);
  if (name === "export") return { name, format: parseFormat(flags.format) };
  if (name !== "init") return { name: "check" };
  if (Object.keys(flags).length > 0) refuse("init takes no flag.");
  return { name };
}

function checkWorkers(flags: Flags, runsCommand: boolean): void {
  for (const flag of ["worker", "each-worker"] as const) {
    if (flags[flag] !== undefined && !toWorkerId(flags[flag])) {
      refuse(`--${flag} takes a whole number from 1, such as 2.`);
    }
  }
  if (flags["each-worker"] === undefined) return;
  if (flags.worker !== undefined) refuse("--each-worker goes through the workers itself. Remove --worker.");
  if (!runsCommand) refuse("--each-worker runs a command for each worker. Put -- and the command after it.");
}

export function parseArguments(args: string[]): { command: Command; flags: Flags } {
  const dashes = args.indexOf("--");
  const { flags, words } = parseFlags(dashes < 0 ? args : args.slice(0, dashes));
  const [name, ...rest] = words;
  if (flags.help || name === "help") return { command: { name: "help" }, flags };
  if (flags.version) return { command: { name: "version" }, flags };

  // First, since the word after a lone name may be a secret.
  if (flags.set?.some((pair) => pair.indexOf("=") < 1)) refuse("--set takes NAME=VALUE.");
  if (name !== undefined && !COMMANDS.includes(name)) refuseCommand(name);
  if (flags.format !== undefined && name !== "export") refuse("--format goes with export.");
  if (flags.json !== undefined && name !== "audit") refuse("--json goes with audit.");
  checkWorkers(flags, name === undefined && dashes >= 0);

  if (dashes < 0) return { command: commandWithoutProgram(name, rest, flags), flags };
  return { command: commandWithProgram(name, rest, args.slice(dashes + 1)), flags };
}
