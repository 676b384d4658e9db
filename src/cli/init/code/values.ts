// Follows names, imports and exports to the expression that they stand for.
import type { Function as FunctionNode, Node } from "@babel/types";
import { importedBy, nodesIn, type Source, textOf } from "./source.ts";

export interface Value {
  readonly source: Source;
  readonly node: Node;
}

/** An export of another module. */
export interface Imported {
  readonly specifier: string;
  readonly name: string;
}

/** Names that lead to each other must not be followed for ever. */
const MOST_STEPS = 20;

export function isFunction(node: Node): node is FunctionNode {
  return /^(ArrowFunctionExpression|FunctionExpression|FunctionDeclaration|ObjectMethod|ClassMethod)$/.test(node.type);
}

/** The name that a key or an export spells out. */
export function nameIn(node: Node): string | undefined {
  if (node.type === "Identifier") return node.name;
  return node.type === "StringLiteral" ? node.value : undefined;
}

/** What is in the brackets of `require()`, if `node` is such a call. */
export function requiredBy(node: Node | null | undefined): string | undefined {
  if (node?.type !== "CallExpression" || nameIn(node.callee) !== "require") return undefined;
  const [first] = node.arguments;
  return first?.type === "StringLiteral" ? first.value : undefined;
}

/** What each name that a file imports or requires stands for. */
export function importsOf({ program }: Source): Map<string, Imported> {
  const imports = new Map<string, Imported>();
  for (const statement of program.body) {
    if (statement.type === "ImportDeclaration") {
      for (const each of statement.specifiers) {
        const name = each.type === "ImportSpecifier" ? nameIn(each.imported)! : "default";
        imports.set(each.local.name, { specifier: statement.source.value, name });
      }
    }
    for (const { id, init } of statement.type === "VariableDeclaration" ? statement.declarations : []) {
      const specifier = requiredBy(init);
      if (specifier === undefined) continue;
      if (id.type === "Identifier") imports.set(id.name, { specifier, name: "default" });
      for (const property of id.type === "ObjectPattern" ? id.properties : []) {
        if (property.type !== "ObjectProperty" || property.value.type !== "Identifier") continue;
        imports.set(property.value.name, { specifier, name: nameIn(property.key) ?? "" });
      }
    }
  }
  return imports;
}

/** What a file has after `export default`, `export =` or `module.exports =`, if it says so once and at its top level. */
export function defaultExportOf(source: Source): Node | undefined {
  const mentions = source.nodes.filter((node) =>
    node.type === "MemberExpression" && textOf(source, node) === "module.exports"
  );
  for (const statement of source.program.body) {
    if (statement.type === "ExportDefaultDeclaration") return statement.declaration;
    if (statement.type === "TSExportAssignment") return statement.expression;
    const assignment = statement.type === "ExpressionStatement" ? statement.expression : undefined;
    if (assignment?.type === "AssignmentExpression" && mentions.length === 1 && assignment.left === mentions[0]) {
      return assignment.right;
    }
  }
  return undefined;
}

/** What a name stands for, if the file gives it only one meaning. */
function definitionOf(source: Source, name: string): Value | Imported | undefined {
  const isNamed = (node: Node | null | undefined): boolean => node?.type === "Identifier" && node.name === name;
  const meanings = source.nodes.flatMap((node): (Node | null | undefined)[] => {
    if (node.type === "VariableDeclarator" && isNamed(node.id)) return [node.init];
    if (node.type === "AssignmentExpression" && isNamed(node.left)) return [undefined];
    if (!isFunction(node)) return [];
    const isParameter = node.params.some((parameter) => nodesIn(parameter).some(isNamed));
    return isParameter ? [undefined] : node.type === "FunctionDeclaration" && isNamed(node.id) ? [node] : [];
  });
  if (meanings.length === 0) return importsOf(source).get(name);
  return meanings.length === 1 && meanings[0] ? { source, node: meanings[0] } : undefined;
}

export function exportOf(source: Source, name: string): Value | Imported | undefined {
  const node = name === "default" ? defaultExportOf(source) : undefined;
  if (node) return { source, node };
  for (const statement of source.program.body) {
    if (statement.type !== "ExportNamedDeclaration") continue;
    const found = statement.specifiers.find(({ exported }) => nameIn(exported) === name);
    if (found?.type !== "ExportSpecifier") continue;
    const { local } = found;
    return statement.source ? { specifier: statement.source.value, name: local.name } : { source, node: local };
  }
  return name === "default" ? undefined : definitionOf(source, name);
}

/** What a node stands for, if it is not yet the thing itself. `null` says that it is. */
function stepFrom({ source, node }: Value): Value | Imported | undefined | null {
  if (node.type === "Identifier") return definitionOf(source, node.name);
  if (node.type === "AwaitExpression") return { source, node: node.argument };
  const isWrapping = /^(ParenthesizedExpression|TS(As|Satisfies|NonNull)Expression|TSTypeAssertion)$/.test(node.type);
  if (isWrapping) return { source, node: (node as { expression: Node }).expression };
  const specifier = requiredBy(node);
  return specifier === undefined ? null : { specifier, name: "default" };
}

/** The expression or function that `start`, in `source`, stands for. An export of a package is followed no further. */
export function follow(source: Source, start: Value | Imported | undefined): Value | Imported | undefined {
  let current = start;
  for (let steps = 0; current && steps < MOST_STEPS; steps++) {
    if ("specifier" in current) {
      const imported = importedBy(source, current.specifier);
      if (!imported) return current;
      source = imported;
      current = exportOf(imported, current.name);
    } else {
      const next = stepFrom(current);
      if (next === null) return current;
      source = current.source;
      current = next;
    }
  }
  return undefined;
}

/** What a function can return. */
export function resultsOf({ body }: FunctionNode): (Node | null | undefined)[] {
  if (body.type !== "BlockStatement") return [body];
  const ownNodes = nodesIn(body, (node) => !isFunction(node));
  return ownNodes.flatMap((node) => node.type === "ReturnStatement" ? [node.argument] : []);
}
