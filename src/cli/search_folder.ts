import { kindAt, path } from "./system.ts";

/** The first word after one of these is its own command, even when a folder is called `test`. */
const HAS_SUBCOMMANDS = /^(bun|deno|npm|pnpm|yarn)(\.\w+)?$/;

/** The common folder of a command's arguments that are paths in the project, if it has any. */
export function searchFolder([program, ...args]: string[], cwd: string): string | undefined {
  let atSubcommand = HAS_SUBCOMMANDS.test(path.basename(program));
  let common: string[] | undefined;
  for (const arg of args) {
    if (arg === "" || arg.startsWith("-")) continue;
    if (atSubcommand && /^[\w:-]+$/.test(arg)) {
      atSubcommand = arg === "run" || arg === "task";
      continue;
    }
    const relative = path.relative(cwd, path.resolve(cwd, arg));
    const segments = relative === "" ? [] : relative.split(path.sep);
    if (path.isAbsolute(relative) || segments[0] === ".." || segments.includes("node_modules")) continue;
    const kind = kindAt(path.join(cwd, relative));
    if (!kind) continue;
    if (kind === "file") segments.pop();
    common ??= segments;
    const differs = common.findIndex((segment, at) => segment !== segments[at]);
    if (differs >= 0) common = common.slice(0, differs);
  }
  return common && path.join(cwd, ...common);
}
