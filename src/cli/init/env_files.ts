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

export function envFilesHere(): string[] {
  return fs.readdirSync(".").filter((name) => /^\.env[\w.-]*$/.test(name) && name !== ".envrc" && isFile(name)).sort();
}

export function valuesIn(file: string): Record<string, string> {
  try {
    return parseDotenv(readable(file));
  } catch {
    return {};
  }
}

function launcherOf({ start }: Suite): Loader | undefined {
  const at = start?.before.findIndex((word) => /^(dotenvx?|env-cmd)$/.test(programOf(word))) ?? -1;
  if (at < 0) return undefined;
  const words = start!.before.slice(at), name = programOf(words[0]);
  const has = (...flags: string[]): boolean => words.some(({ text }) => flags.includes(text));
  const named = valuesOf(words, name === "dotenv" ? ["-e"] : ["-f", "--file", "--env-file"]);
  let files = named.length > 0 ? named : [".env"];
  if (name === "env-cmd") return { name, files, overrides: !has("--no-override") };
  if (name === "dotenv" && has("-c")) {
    const stage = valuesOf(words, ["-c"]).find((each) => each[0] !== "-");
    files = files.flatMap((file) =>
      stage ? [`${file}.${stage}.local`, `${file}.local`, `${file}.${stage}`, file] : [`${file}.local`, file]
    );
  }
  const overrides = has("-o", "--override", "--overload");
  return { name: name === "dotenv" ? "dotenv-cli" : name, files: overrides ? files : files.reverse(), overrides };
}

/** The loaders that a suite's script or settings name, which the config could take over from. */
export function loadersOf(suite: Suite): Loader[] {
  const text = textOf(suite), launcher = launcherOf(suite), words = suite.start?.words ?? [];
  const flagged = valuesOf(words, ["--env-file-if-exists"]).concat(
    words.some((word) => word.text === "--env-file") && valuesOf(words, ["--env-file"]).every((file) => file[0] === "-")
      ? [".env"]
      : valuesOf(words, ["--env-file"]),
  );
  const preloaded = {
    name: "dotenv/config",
    files: [/\bdotenv_config_path=(\S+)/i.exec(text)?.[1] ?? ".env"],
    overrides: /\bdotenv_config_override=true/i.test(text),
  };
  const all: Loader[] = [
    ...launcher ? [launcher] : [],
    ...flagged.length > 0 ? [{ name: "--env-file", files: flagged }] : [],
    ...text.includes(preloaded.name) ? [preloaded] : [],
  ];
  return all.map((each) => ({ ...each, files: each.files.map((file) => fromHere(suite.start?.folder ?? ".", file)) }));
}

/** The files that a suite's runner loads by itself. */
export function ownFilesOf(suite: Suite): string[] {
  const { loads } = suite.runner,
    said = `${textOf(suite)}\n${suite.settings ? readable(suite.settings.file) : ""}`;
  return !loads || suite.folder !== "." || loads.unless.test(said) ? [] : loads.files.filter(isFile);
}

const PLAIN_LINE =
  /^\s*(?:#.*|(?:export +)?(\w+) *= *("[^"\\]*"|'[^'\\$]*'|(?:[^\s"'`#\\][^"'`#\\]*)?)(?:\s+#.*)?)?\s*$/;

/** Where `files` first have a line that loaders read in different ways, if they have one. */
export function firstDoubtIn(files: readonly string[]): string | undefined {
  const lines = files.flatMap((file) =>
    readable(file).split(/\r?\n/).map((text, index) => ({ at: `${file}:${index + 1}`, match: PLAIN_LINE.exec(text) }))
  );
  // Some expand a reference at once, and some at the end. They agree if its name is set once, further up its file.
  const isSettled = (name: string, index: number): boolean => {
    const setters = lines.filter(({ match }) => match?.[1] === name), fileOf = (at: string): string => at.split(":")[0];
    return setters.length === 1 && lines.indexOf(setters[0]) < index &&
      fileOf(setters[0].at) === fileOf(lines[index].at);
  };
  return lines.find(({ match }, index) =>
    !match ||
    match[2]?.replace(/\$\{(\w+)\}/g, (whole, name: string) => isSettled(name, index) ? "" : whole).includes("$")
  )?.at;
}

/**
 * The files to list. A runner that loads some by itself warns until they are listed. One config serves every suite, so
 * all must load the same, and read them as testenv does. `note` says why they are left out.
 */
export function filesToList(suites: readonly Suite[]): { files: string[]; note?: string } {
  const lists = suites.map(ownFilesOf), at = lists.findIndex((list) => list.length > 0);
  if (at < 0) return { files: [] };
  const files = lists[at], { name } = suites[at].runner, doubt = firstDoubtIn(files);
  const why = lists.some((list) => list.join() !== files.join())
    ? "the project's other tests do not load the same"
    : doubt && `testenv may read ${doubt} in another way`;
  if (!why) return { files };
  const note = `${name} loads ${files.join(", ")} by itself, which gives a warning until env_files lists the same. ` +
    `That is left to you, since ${why}.`;
  return { files: [], note };
}
