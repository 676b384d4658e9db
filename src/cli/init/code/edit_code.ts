// Wires the setup into a config that is code, in the way that its runner's recipe asks for.
import { insertAll } from "../insertions.ts";
import type { CodeEdit } from "../recipes.ts";
import { addToList, type Edit } from "./add_to_list.ts";
import { addImports, importFirst } from "./imports.ts";
import { importedBy, parseSource, type Source } from "./source.ts";
import { defaultExportOf, importsOf } from "./values.ts";

/** A file with its new text. It need not be the config itself, which may take its settings from a shared one. */
export interface Edited {
  readonly file: string;
  readonly text: string;
}

/** The wrapper makes a copy, which would miss what the file does to its config afterwards. */
function wrapExport(source: Source, specifier: string, wrapper: string): Edit[] | undefined {
  const exported = defaultExportOf(source);
  if (!exported) return undefined;
  const later = source.program.body.filter(({ start }) => start! > exported.end!);
  if (!later.every(({ type }) => /^(Function|Import)Declaration|^TS|^Empty/.test(type))) return undefined;
  const isDeclaration = exported.type === "FunctionDeclaration";
  const name = isDeclaration ? exported.id?.name : undefined;
  const usesOfName = source.nodes.filter((node) => node.type === "Identifier" && node.name === name);
  // Inside a call, the function's name would be known only to itself.
  if (usesOfName.length > 1) return undefined;
  const imports = [{ specifier, name: wrapper, local: wrapper }];
  return [{ source, imports, at: exported.start!, text: `${wrapper}(` }, { source, at: exported.end!, text: ")" }];
}

/** A second plugin with no options would undo those that a shared file gives the first. */
function importsPluginWithOptions(source: Source, plugin: string): boolean {
  const imported = [...importsOf(source).values()].map(({ specifier }) => importedBy(source, specifier));
  return imported.some((other) => other?.text.includes(`${plugin}({`));
}

function planFor(source: Source, how: CodeEdit): Edit[] | undefined {
  if (how.kind === "first import") return [{ ...importFirst(source, how.specifier), source }];
  if (how.kind === "wrapper") return wrapExport(source, how.specifier, how.name);
  const edits = addToList(source, how);
  const isInDoubt = how.plugin && edits?.length && importsPluginWithOptions(source, how.plugin);
  return isInDoubt ? undefined : edits;
}

function applyEdits(edits: readonly Edit[]): Edited | undefined {
  const [{ source }] = edits;
  if (edits.some((edit) => edit.source.file !== source.file)) return undefined;
  const ofImports = addImports(source, edits.flatMap((edit) => edit.imports ?? []));
  if (!ofImports) return undefined;
  // Two branches of a function may return the same object.
  const distinct = new Map(edits.map((edit) => [`${edit.at} ${edit.text}`, edit]));
  const text = insertAll(source.text, [...ofImports, ...distinct.values()]);
  return parseSource(source.file, text) && { file: source.file, text };
}

/** It gives nothing where it cannot be sure, and writes nothing. */
export function editCode(file: string, how: CodeEdit): Edited | "no change" | undefined {
  const source = parseSource(file);
  const edits = source && planFor(source, how);
  if (!edits) return undefined;
  return edits.length === 0 ? "no change" : applyEdits(edits);
}
