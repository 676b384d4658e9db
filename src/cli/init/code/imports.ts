// New imports, written as the file writes its own.
import type { Statement } from "@babel/types";
import { type Insertion, lineEndIn } from "../insertions.ts";
import { isCommonJs } from "../project.ts";
import { type Source, textOf } from "./source.ts";
import { type Imported, importsOf, requiredBy } from "./values.ts";

/** A name that an edit uses, and where it comes from. */
export interface Import extends Imported {
  readonly local: string;
}

/** Such a comment has its effect only at the top of the file. */
const FOR_WHOLE_FILE =
  /@ts-(no)?check|<reference|@jest-|@vitest-|@flow|eslint(?!-disable-next)|-ignore-file|copyright|licen[cs]e/i;

export function quoted({ nodes, text }: Source, value: string): string {
  const first = nodes.find(({ type }) => type === "StringLiteral");
  const quote = first ? text[first.start!] : '"';
  return quote + value + quote;
}

function semicolonOf(source: Source): string {
  const plain = source.program.body.filter(({ type }) =>
    /^(Import|Variable|ExportDefault)Declaration|^Expression/.test(type)
  );
  return plain.length === 0 || plain.some((statement) => textOf(source, statement).endsWith(";")) ? ";" : "";
}

function statementFor(source: Source, specifier: string, binding?: string): string {
  const from = quoted(source, specifier);
  const end = semicolonOf(source);
  if (isCommonJs(source.file)) return binding ? `const ${binding} = require(${from})${end}` : `require(${from})${end}`;
  return binding ? `import ${binding} from ${from}${end}` : `import ${from}${end}`;
}

function isImport(statement: Statement): boolean {
  if (statement.type === "ImportDeclaration") return true;
  return statement.type === "VariableDeclaration" && statement.declarations.every(({ init }) => requiredBy(init));
}

/** Ahead of the first statement, and of the comments that are about that. */
function beforeFirstStatement({ program, text }: Source, line: string): Insertion {
  const [first] = program.body;
  const lineEnd = lineEndIn(text);
  if (!first) return { at: text.length, text: `${/(^|\n)$/.test(text) ? "" : lineEnd}${line}${lineEnd}` };
  let at = first.start!;
  for (const comment of first.leadingComments?.toReversed() ?? []) {
    const isApart = /\n\s*\n/.test(text.slice(comment.end, at));
    if (isApart || FOR_WHOLE_FILE.test(comment.value)) break;
    at = comment.start!;
  }
  return { at, text: line + lineEnd + (isImport(first) ? "" : lineEnd) };
}

function afterImports(source: Source, line: string): Insertion {
  const { program: { body }, text } = source;
  const firstOther = body.findIndex((statement) => !isImport(statement));
  const last = body.slice(0, firstOther < 0 ? undefined : firstOther).at(-1);
  if (!last) return beforeFirstStatement(source, line);
  const restOfLine = /^[ \t]*(\/\/[^\r\n]*)?(?=\r?\n|$)/.exec(text.slice(last.end!))?.[0] ?? "";
  return { at: last.end! + restOfLine.length, text: lineEndIn(text) + line };
}

/** For a module that has to run before any other. */
export function importFirst(source: Source, specifier: string): Insertion {
  return beforeFirstStatement(source, statementFor(source, specifier));
}

/** The lines that the file lacks to have this name. There is no way if the name means something else there. */
function linesFor(source: Source, { specifier, name, local }: Import): string[] | undefined {
  const known = importsOf(source).get(local);
  // Vitest has `mergeConfig` from Vite.
  const isFromThere = known?.specifier === specifier || (known?.specifier === "vite" && specifier === "vitest/config");
  if (isFromThere && known.name === name) return [];
  if (source.nodes.some((node) => node.type === "Identifier" && node.name === local)) return undefined;
  return [statementFor(source, specifier, name === "default" ? local : `{ ${local} }`)];
}

export function addImports(source: Source, imports: readonly Import[]): Insertion[] | undefined {
  const ofEach = imports.map((each) => linesFor(source, each));
  if (ofEach.includes(undefined)) return undefined;
  const lines = [...new Set(ofEach.flat())];
  return lines.length > 0 ? [afterImports(source, lines.join(lineEndIn(source.text)))] : [];
}
