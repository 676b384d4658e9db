// Reads the top level of a bundle. esbuild gives no inner variable the name of an outer one, so a name tells which is meant.
import { type Node, parse, type Program } from "acorn";
import { full } from "acorn-walk";

/** One function, class or variable, or a statement that declares nothing. */
export interface Piece {
  readonly name?: string;
  readonly text: string;
  readonly isFunction: boolean;
  /** The names that it mentions. */
  readonly uses: ReadonlySet<string>;
  /** The names that it assigns to. */
  readonly changes: ReadonlySet<string>;
}

function namesIn(whole: Node): Pick<Piece, "uses" | "changes"> {
  const uses = new Set<string>();
  const changes = new Set<string>();
  full(whole, (node) => {
    if (node.type === "Identifier") uses.add(node.name);
    if (node.type === "AssignmentExpression" && node.left.type === "Identifier") changes.add(node.left.name);
    if (node.type === "UpdateExpression" && node.argument.type === "Identifier") changes.add(node.argument.name);
    if (node.type !== "ExportNamedDeclaration") return;
    for (const { local } of node.specifiers) {
      if (local.type === "Identifier") uses.add(local.name);
    }
  });
  return { uses, changes };
}

function piecesOfStatement(statement: Program["body"][number], code: string): Piece[] {
  const textOf = ({ start, end }: Node): string => code.slice(start, end);
  if (statement.type === "VariableDeclaration") {
    return statement.declarations.map((variable) => {
      if (variable.id.type !== "Identifier") throw new Error(`Cannot cut a bundle that has ${textOf(variable.id)}.`);
      const text = `${statement.kind} ${textOf(variable)};`;
      return { name: variable.id.name, text, isFunction: false, ...namesIn(variable) };
    });
  }
  const isFunction = statement.type === "FunctionDeclaration";
  const name = isFunction || statement.type === "ClassDeclaration" ? statement.id.name : undefined;
  return [{ name, text: textOf(statement), isFunction, ...namesIn(statement) }];
}

/** The pieces of a bundle, in their order. */
export function piecesOf(code: string): Piece[] {
  const { body } = parse(code, { ecmaVersion: "latest", sourceType: "module" });
  return body.flatMap((statement) => piecesOfStatement(statement, code));
}
