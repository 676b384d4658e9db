// A file of JavaScript or TypeScript. It is parsed only to find positions in it, and never run.
import { parse as parseCode } from "@babel/parser";
import type { Node, Program } from "@babel/types";
import { builtin } from "@testenv/core/internal";
import { path } from "../../system.ts";
import { fromHere, isFile, readable } from "../project.ts";

export interface Source {
  readonly file: string;
  readonly text: string;
  readonly program: Program;
  /** Every node of the program. */
  readonly nodes: Node[];
}

const ENDINGS = ["", ".ts", ".js", ".mts", ".mjs", ".cts", ".cjs", ".tsx", ".jsx", "/index.ts", "/index.js"];

export const isCode = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file);

function childrenOf(node: Node): Node[] {
  const values = Object.entries(node).flatMap(([key, value]) => key.endsWith("Comments") ? [] : value);
  return values.filter((value) => typeof value?.type === "string");
}

/** A node and those inside it. With `entersInto`, only the nodes that it accepts are looked into. */
export function nodesIn(top: Node, entersInto: (node: Node) => boolean = () => true): Node[] {
  const nodes = [top];
  // The loop also visits what it adds.
  for (const node of nodes) {
    if (entersInto(node)) childrenOf(node).forEach((child) => nodes.push(child));
  }
  return nodes;
}

/** There is none for a file that is missing or has a mistake. */
export function parseSource(file: string, text: string = readable(file)): Source | undefined {
  if (!isCode(file) || !isFile(file)) return undefined;
  try {
    const { program } = parseCode(text, {
      sourceType: "unambiguous",
      allowAwaitOutsideFunction: true,
      allowReturnOutsideFunction: true,
      createParenthesizedExpressions: true,
      plugins: [/\.[cm]?tsx?$/.test(file) ? "typescript" : "jsx", "decorators-legacy", "deprecatedImportAssert"],
    });
    return { file, text, program, nodes: nodesIn(program) };
  } catch {
    return undefined;
  }
}

export function textOf({ text }: Source, { start, end }: Node): string {
  return text.slice(start!, end!);
}

/** The file of code that a path names from `folder`, with or without its ending. */
export function codeFileAt(folder: string, name: string): string | undefined {
  const stem = fromHere(folder, name);
  // TypeScript imports a file by the name that it has once it is compiled.
  const candidates = [...ENDINGS.map((ending) => stem + ending), stem.replace(/\.([cm]?)js$/, ".$1ts")];
  return candidates.find((file) => isCode(file) && !file.includes("node_modules/") && isFile(file));
}

/** The source that a package's name leads to, if that is a package of the workspace. Resolving runs no code. */
function inWorkspace(from: string, specifier: string): string | undefined {
  try {
    const file = fromHere(builtin("node:module").createRequire(path.resolve(from)).resolve(specifier));
    return /^\.\.\/|(^|\/)(node_modules|dist|build|lib|out)\//.test(file) ? undefined : file;
  } catch {
    return undefined;
  }
}

/** The project's own file that an import leads to. */
export function importedBy({ file }: Source, specifier: string): Source | undefined {
  const imported = specifier.startsWith(".") ? codeFileAt(path.dirname(file), specifier) : inWorkspace(file, specifier);
  return imported === undefined ? undefined : parseSource(imported);
}
