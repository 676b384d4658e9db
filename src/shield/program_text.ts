// The code in program/ also has to run where testenv's files cannot be loaded: outside Jest's sandbox, and in a child,
// which may have no permission to read them, or whose parent had them from a remote address. There it runs from its
// text. So those files have only functions, export them all, and use nothing but each other and the globals.
import * as bytes from "./program/bytes.ts";
import * as files from "./program/files.ts";
import * as install from "./program/install.ts";
import * as lines from "./program/lines.ts";
import * as mend from "./program/mend.ts";
import * as view from "./program/view.ts";
import * as wrappers from "./program/wrappers.ts";

/** An expression that gives `entry`, which is one of the program's functions. */
export function programText(entry: (...values: never[]) => unknown): string {
  const functions = [bytes, files, install, lines, mend, view, wrappers].flatMap((module) => Object.values(module));
  return `(() => {\n${functions.join("\n")}\nreturn ${entry};\n})()`;
}
