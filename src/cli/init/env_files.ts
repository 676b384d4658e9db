// Which env files the tests load already, and so which the config may list.
import { parseDotenv } from "@testenv/core";
import { fs } from "../system.ts";
import { fromHere, isFile, readable } from "./project.ts";
import { programOf } from "./scripts.ts";
import { valuesOf } from "./shell.ts";
import { type Suite, textOf } from "./suites.ts";

/** Something that loads env files for a suite. In `files`, a later one wins. */
export interface Loader {
  readonly name: string;
  readonly files: readonly string[];
  /** Its files win over the shell. */
  readonly overrides?: boolean;
}

export function envFilesIn(folder: string): string[] {
  const names = fs.readdirSync(folder).filter((name) => /^\.env[\w.-]*$/.test(name) && name !== ".envrc");
  return names.sort().map((name) => fromHere(folder, name)).filter(isFile);
}

export function valuesIn(file: string): Record<string, string> {
  try {
    return parseDotenv(readable(file));
  } catch {
    return {};
  }
}

/** dotenv-cli's flag -c loads a cascade of files for each one, of which the first wins. */
function cascadeOf(file: string, stage: string | undefined): string[] {
  if (!stage) return [`${file}.local`, file];
  return [`${file}.${stage}.local`, `${file}.local`, `${file}.${stage}`, file];
}

/** A program that loads files and then starts the runner. */
function launcherOf({ start }: Suite): Loader | undefined {
  const before = start?.before ?? [];
  const at = before.findIndex((word) => /^(dotenvx?|env-cmd)$/.test(programOf(word)));
  if (at < 0) return undefined;
  const words = before.slice(at);
  const name = programOf(words[0]);
  const has = (...flags: string[]): boolean => words.some(({ text }) => flags.includes(text));
  const named = valuesOf(words, name === "dotenv" ? ["-e"] : ["-f", "--file", "--env-file"]);
  let files = named.length > 0 ? named : [".env"];
  if (name === "env-cmd") return { name, files, overrides: !has("--no-override") };
  if (name === "dotenv" && has("-c")) {
    const stage = valuesOf(words, ["-c"]).find((each) => !each.startsWith("-"));
    files = files.flatMap((file) => cascadeOf(file, stage));
  }
  const overrides = has("-o", "--override", "--overload");
  return { name: name === "dotenv" ? "dotenv-cli" : name, files: overrides ? files : files.reverse(), overrides };
}

function flagOf({ start }: Suite): Loader | undefined {
  const words = start?.words ?? [];
  const named = valuesOf(words, ["--env-file"]);
  // Deno's flag needs no value.
  const isBare = words.some(({ text }) => text === "--env-file") && named.every((file) => file.startsWith("-"));
  const files = [...valuesOf(words, ["--env-file-if-exists"]), ...isBare ? [".env"] : named];
  return files.length > 0 ? { name: "--env-file", files } : undefined;
}

function preloadOf(suite: Suite): Loader | undefined {
  const text = textOf(suite);
  if (!text.includes("dotenv/config")) return undefined;
  return {
    name: "dotenv/config",
    files: [/\bdotenv_config_path=(\S+)/i.exec(text)?.[1] ?? ".env"],
    overrides: /\bdotenv_config_override=true/i.test(text),
  };
}

/** The loaders that a suite's script or settings name, which the config could take over from. */
export function loadersOf(suite: Suite): Loader[] {
  const loaders = [launcherOf(suite), flagOf(suite), preloadOf(suite)].filter((each) => each !== undefined);
  const folder = suite.start?.folder ?? suite.folder;
  return loaders.map((each) => ({ ...each, files: each.files.map((file) => fromHere(folder, file)) }));
}

/** The files that a suite's runner loads by itself. */
function ownFilesOf(suite: Suite): string[] {
  const { runner: { loads }, settings, folder } = suite;
  if (!loads || loads.unless.test(`${textOf(suite)}\n${settings ? readable(settings.file) : ""}`)) return [];
  return loads.files.map((file) => fromHere(folder, file)).filter(isFile);
}

const PLAIN_LINE =
  /^\s*(?:#.*|(?:export +)?(?<name>\w+) *= *(?<value>"[^"\\]*"|'[^'\\$]*'|(?:[^\s"'`#\\][^"'`#\\]*)?)(?:\s+#.*)?)?\s*$/;

/** Where `files` first have a line that loaders read in different ways, if they have one. */
export function firstDoubtIn(files: readonly string[]): string | undefined {
  const lines = files.flatMap((file) =>
    readable(file).split(/\r?\n/).map((text, at) => ({ file, number: at + 1, parts: PLAIN_LINE.exec(text)?.groups }))
  );

  // Some expand a reference at once, and some at the end. They agree if its name is set once, further up its file.
  function isSettled(name: string, line: typeof lines[number]): boolean {
    const [setter, ...others] = lines.filter(({ parts }) => parts?.name === name);
    return others.length === 0 && setter?.file === line.file && setter.number < line.number;
  }

  const doubtful = lines.find((line) => {
    if (!line.parts) return true;
    const rest = line.parts.value?.replace(/\$\{(\w+)\}/g, (whole, name) => isSettled(name, line) ? "" : whole);
    return rest?.includes("$");
  });
  return doubtful && `${doubtful.file}:${doubtful.number}`;
}

/**
 * The files that a runner loads by itself, so that the config's templates can use their values. One config serves every
 * suite, so all must load the same, and read them as testenv does.
 */
export function filesToList(suites: readonly Suite[]): string[] {
  const loading = suites.find((suite) => ownFilesOf(suite).length > 0);
  if (!loading) return [];
  const files = ownFilesOf(loading);
  const areAllAlike = suites.every((suite) => ownFilesOf(suite).join() === files.join());
  return areAllAlike && !firstDoubtIn(files) ? files : [];
}
