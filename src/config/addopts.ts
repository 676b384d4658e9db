// pytest's `addopts` holds flags for each run, and pytest-env's `--envfile` can be among them.
import { TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import type { Reader } from "../formats/reader.ts";
import type { Table, Tree } from "../formats/tree.ts";
import { originOf } from "./fields.ts";
import type { EnvFile, Section } from "./types.ts";

const FLAG = "--envfile";
const PIECE = /"((?:[^"\\]|\\[^])*)"|'([^']*)'|\\([^])|(\s+)|[^]/g;

/** Splits text into words as Python's shlex does. */
function wordsIn(text: string): string[] {
  const words = [""];
  for (const [piece, double, single, escaped, space] of text.matchAll(PIECE)) {
    if (space) words.push("");
    else words[words.length - 1] += double?.replace(/\\(["\\])/g, "$1") ?? single ?? escaped ?? piece;
  }
  return words.filter((word) => word !== "");
}

function textsOf(tree: Tree | undefined): string[] {
  const items = tree?.kind === "list" ? tree.items : [tree];
  return items.flatMap((item) => item?.kind === "string" ? [item.text] : []);
}

/** A list holds words in TOML, and lines in INI. */
function envfileIn(table: Table, path: string): string | undefined {
  const addopts = table.fields.get("addopts");
  const texts = textsOf(addopts);
  if (!texts.some((text) => text.includes(FLAG))) return undefined;
  const words = addopts?.kind === "list" && path.endsWith(".toml") ? texts : wordsIn(texts.join("\n"));
  const last = words.findLastIndex((word) => word === FLAG || word.startsWith(`${FLAG}=`));
  if (last < 0) return undefined;
  return words[last] === FLAG ? words[last + 1] ?? "" : words[last].slice(FLAG.length + 1);
}

/** Whether pytest's section, in the file at `path`, names an env file in `addopts`. */
export function hasEnvfileFlag(table: Table, path: string): boolean {
  return envfileIn(table, path) !== undefined;
}

/** The env files to load in the place of those that are `listed`. */
export function withAddopts(listed: EnvFile[] | undefined, section: Section, reader: Reader): EnvFile[] | undefined {
  const given = envfileIn(section.table, section.path);
  if (given === undefined) return listed;
  const origin = originOf(section.table.fields.get("addopts")!, section);
  const adds = given.startsWith("+");
  const path = adds ? given.slice(1) : given;
  const root = [section.root, reader.cwd].find((folder) => reader.kind(reader.locate(folder, path)) !== "missing");
  if (root === undefined) {
    throw new TestEnvError(
      `Environment file not found: ${printable(path)}. Add the file, or take ${FLAG} out of addopts.`,
      origin,
    );
  }
  const file = { path, root, origin };
  return adds ? [...listed ?? [], file] : [file];
}
