// Cuts a bundle into files that are loaded only when they are used. Such a cutout is named by the functions that lead
// into it, its doors, and gets all the code that only they need. In the file above it, each door is a stub that loads the
// cutout and calls the real function. What the cutout needs of that file it is lent, so no code is parsed twice.
import { type Piece, piecesOf } from "./top_level.ts";

export interface Cutout {
  /** The name of its file, with no ending. */
  readonly name: string;
  readonly doors: readonly string[];
  readonly cutouts?: readonly Cutout[];
}

export interface CutBundle {
  /** What is left of the bundle. */
  readonly main: string;
  /** The code of each cutout, as CommonJS, by its name. */
  readonly cutouts: Map<string, string>;
}

/** Gives the expression that requires a cutout. */
type Require = (name: string) => string;

export const requireSibling: Require = (name) => `require("./${name}.cjs")`;

interface Cutting {
  readonly pieces: Piece[];
  readonly byName: Map<string, Piece>;
  readonly written: Map<string, string>;
}

interface FileCode {
  readonly code: string;
  /** The names that the file above must lend it. */
  readonly borrowed: string[];
}

function checkDoors({ pieces, byName }: Cutting, { name, doors }: Cutout): void {
  for (const door of doors) {
    if (!byName.get(door)?.isFunction) {
      throw new Error(`Cannot make the cutout "${name}": there is no function ${door}.`);
    }
    // This is what esbuild calls a second function of the same name.
    const hasNamesake = pieces.some((piece) => piece.name === `${door}2`);
    if (hasNamesake) throw new Error(`Cannot make the cutout "${name}": two functions are called ${door}.`);
  }
}

/** A cutout is lent a value, and so would miss a later assignment. */
function checkLent({ pieces }: Cutting, names: string[]): void {
  const changed = names.find((name) => pieces.some(({ changes }) => changes.has(name)));
  if (changed) throw new Error(`Cannot lend ${changed} to a cutout, because it changes. Use it through a function.`);
}

/** The top-level names that `start` leads to. The search does not go on from a name for which `isEnd` holds. */
function reachedFrom({ byName }: Cutting, start: Iterable<string>, isEnd: (name: string) => boolean): Set<string> {
  const reached = new Set([...start].filter((name) => byName.has(name)));
  // The loop also visits what it adds to the set.
  for (const name of reached) {
    if (isEnd(name)) continue;
    for (const used of byName.get(name)!.uses) {
      if (byName.has(used)) reached.add(used);
    }
  }
  return reached;
}

function stubsFor({ name, doors }: Cutout, lent: string[], require: Require): string {
  const opened = `cutout_${name}`;
  const open = `function open_${name}() { return ${opened} ??= ${require(name)}(${lent.join(", ")}); }`;
  const stubs = doors.map((door) => `function ${door}(...values) { return open_${name}().${door}(...values); }`);
  return [`var ${opened};`, open, ...stubs].join("\n");
}

/** Writes a cutout and those below it. `above` are the names that the files above it have. It gives those that it borrows. */
function writeCutout(cutting: Cutting, cutout: Cutout, above: ReadonlySet<string>): string[] {
  checkDoors(cutting, cutout);
  const lendable = new Set([...above].filter((name) => !cutout.doors.includes(name)));
  const { code, borrowed } = codeOfFile(cutting, cutout.doors, cutout.cutouts ?? [], lendable, requireSibling);
  checkLent(cutting, borrowed);
  const open = `function (${borrowed.join(", ")}) {\n${code}\nreturn { ${cutout.doors.join(", ")} };\n}`;
  // The brackets tell V8 to compile it at once.
  cutting.written.set(cutout.name, `module.exports = (${open});`);
  return borrowed;
}

/** The code that `start` needs, with stubs in the place of `cutouts`, which are written on the way. */
function codeOfFile(
  cutting: Cutting,
  start: Iterable<string>,
  cutouts: readonly Cutout[],
  above: ReadonlySet<string>,
  require: Require,
): FileCode {
  const doors = cutouts.flatMap((cutout) => cutout.doors);
  const isElsewhere = (name: string): boolean => above.has(name) || doors.includes(name);
  const needed = reachedFrom(cutting, start, isElsewhere);
  const own = cutting.pieces.filter(({ name }) => name && needed.has(name) && !isElsewhere(name));

  const known = new Set([...above, ...needed, ...doors]);
  const stubs: string[] = [];
  for (const cutout of cutouts) {
    const lent = writeCutout(cutting, cutout, known);
    for (const name of lent) needed.add(name);
    stubs.push(stubsFor(cutout, lent, require));
  }
  return {
    code: [...stubs, ...own.map(({ text }) => text)].join("\n"),
    borrowed: [...needed].filter((name) => above.has(name) && !doors.includes(name)),
  };
}

/** `code` must have its names still. Its statements move below its declarations. `require` is how it loads a cutout. */
export function cut(code: string, cutouts: readonly Cutout[], require: Require): CutBundle {
  const pieces = piecesOf(code);
  const declarations = pieces.filter((piece) => piece.name !== undefined);
  const statements = pieces.filter((piece) => piece.name === undefined);
  const byName = new Map(declarations.map((piece) => [piece.name!, piece]));
  const cutting: Cutting = { pieces, byName, written: new Map() };

  const start = statements.flatMap(({ uses }) => [...uses]);
  const main = codeOfFile(cutting, start, cutouts, new Set(), require);
  return { main: [main.code, ...statements.map(({ text }) => text)].join("\n"), cutouts: cutting.written };
}
