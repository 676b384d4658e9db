// The env files that a project's own code loads with `dotenv.config()`.
import type { CallExpression, Node } from "@babel/types";
import { path } from "../system.ts";
import { parseSource, type Source, textOf } from "./code/source.ts";
import { follow, importsOf, nameIn, requiredBy } from "./code/values.ts";
import type { Loader } from "./env_files.ts";
import { findFiles } from "./globs.ts";
import { fromHere, packageWith, readable } from "./project.ts";

const DOTENV = /^(npm:)?(dotenv|@dotenvx\/dotenvx)(@[^/]*)?$/;
const NOT_SOURCE = ["dist", "build", "out", "coverage", "vendor", "fixtures", "examples"];
/** A larger project is searched from its top down. */
const MOST_FILES = 5000;

function isConfigCall(source: Source, node: Node): node is CallExpression {
  if (node.type !== "CallExpression") return false;
  const { callee } = node;
  const importOf = (name: Node): { specifier: string; name: string } | undefined =>
    importsOf(source).get(nameIn(name) ?? "");
  if (callee.type === "Identifier") {
    return importOf(callee)?.name === "config" && DOTENV.test(importOf(callee)!.specifier);
  }
  if (callee.type !== "MemberExpression" || nameIn(callee.property) !== "config") return false;
  return DOTENV.test(requiredBy(callee.object) ?? importOf(callee.object)?.specifier ?? "");
}

/** The path that an expression spells out, if it is a text, or texts joined to a folder. A plain one is from `home`. */
function pathIn(source: Source, start: Node, home: string): string | undefined {
  const value = follow(source, { source, node: start });
  if (!value || "specifier" in value) return undefined;
  const { node } = value;
  if (node.type === "StringLiteral") return fromHere(home, node.value);
  const code = textOf(value.source, node);
  const parts = "arguments" in node ? node.arguments : [];
  const texts = parts.flatMap((part) => part.type === "StringLiteral" ? part.value : []);
  const isBesideFile = /\b__dirname\b|import\.meta\.(dirname|url)/.test(code);
  const hasFolder = isBesideFile || code.includes("process.cwd()");
  const isSpeltOut = /^((\w+\.)?(join|resolve)|new URL)\(/.test(code) &&
    texts.length === parts.length - Number(hasFolder);
  return isSpeltOut ? fromHere(isBesideFile ? path.dirname(value.source.file) : home, path.join(...texts)) : undefined;
}

function loaderOf(source: Source, { arguments: [options] }: CallExpression, home: string): Loader[] {
  if (options && options.type !== "ObjectExpression") return [];
  const optionAt = (key: string): Node | undefined =>
    options?.properties.flatMap((each) =>
      each.type === "ObjectProperty" && nameIn(each.key) === key ? each.value : []
    )[0];
  const given = optionAt("path");
  const nodes = given?.type === "ArrayExpression" ? given.elements : [given];
  const files = nodes.map((node) => node ? pathIn(source, node, home) : fromHere(home, ".env"));
  if (!files.every((file) => file !== undefined)) return [];
  const override = optionAt("override");
  const overrides = override?.type === "BooleanLiteral" && override.value;
  return [{ name: "dotenv.config()", files: overrides ? files : files.reverse(), overrides }];
}

/** `packages` are the folders from which the project's code runs. A call whose path is computed is left out. */
export function loadersInCode(packages: readonly string[]): Loader[] {
  const depthOf = (file: string): number => file.split("/").length;
  const files = findFiles("**/*.{js,cjs,mjs,ts,cts,mts}", ".", NOT_SOURCE).sort((a, b) => depthOf(a) - depthOf(b));
  return files.slice(0, MOST_FILES).flatMap((file) => {
    const text = readable(file);
    const source = text.includes("dotenv") ? parseSource(file, text) : undefined;
    if (!source) return [];
    const home = packageWith(file, packages);
    return source.nodes.toSorted((one, other) => one.start! - other.start!).flatMap((node) => {
      const imported = node.type === "ImportDeclaration" ? node.source.value : requiredBy(node);
      if (imported === "dotenv/config") return { name: imported, files: [fromHere(home, ".env")] };
      return isConfigCall(source, node) ? loaderOf(source, node, home) : [];
    });
  });
}
