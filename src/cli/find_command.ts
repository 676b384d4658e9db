import { BAD_USAGE, Exit } from "./output.ts";
import { path, upwardsFrom } from "./system.ts";

/** What finding a command needs of the machine. */
export interface Machine {
  readonly platform: string;
  readonly cwd: string;
  variable(name: string): string | undefined;
  isFile(target: string): boolean;
}

export interface Launch {
  readonly file: string;
  readonly args: string[];
  /** Windows runs a .cmd or .bat file only through cmd.exe. */
  readonly isBatchFile?: boolean;
}

/** cmd.exe takes a line end for the end of the command, and nothing escapes it. */
function refuseLineEnds(words: string[]): void {
  const hasLineEnd = words.some((word) => /[\r\n]/.test(word));
  if (hasLineEnd) throw new Exit(BAD_USAGE, "Cannot pass a line end to a .cmd or .bat file. Remove it.");
}

function findOnWindows(name: string, folders: string[], machine: Machine): string | undefined {
  const extensions = (machine.variable("PATHEXT") ?? ".COM;.EXE;.BAT;.CMD").toLowerCase().split(";");
  // Beside tool.cmd, npm puts a shell script called tool, which Windows cannot run.
  const extension = path.win32.extname(name).toLowerCase();
  const hasExtension = extension !== "" && extensions.includes(extension);
  const names = hasExtension ? [name] : extensions.map((end) => name + end);
  const pathItems = (machine.variable("PATH") ?? "").split(";").filter(Boolean);
  const onPath = pathItems.map((folder) => folder.replaceAll('"', ""));
  const searched = /[\\/]/.test(name) ? [machine.cwd] : [...folders, ...onPath];
  const candidates = searched.flatMap((folder) => names.map((each) => path.win32.resolve(machine.cwd, folder, each)));
  return candidates.find(machine.isFile);
}

/** Looks in each node_modules/.bin from the current folder up, as npm scripts do. The rest is left to `PATH`. */
export function findCommand([name, ...args]: string[], machine: Machine): Launch {
  const paths = machine.platform === "win32" ? path.win32 : path.posix;
  const folders = upwardsFrom(machine.cwd, paths).map((folder) => paths.join(folder, "node_modules", ".bin"));
  if (machine.platform !== "win32") {
    const local = name.includes("/") ? undefined : folders.map((folder) => `${folder}/${name}`).find(machine.isFile);
    return { file: local ?? name, args };
  }
  const file = findOnWindows(name, folders, machine) ?? name;
  const isBatchFile = /\.(cmd|bat)$/i.test(file) && machine.isFile(file);
  if (!isBatchFile) return { file, args };
  refuseLineEnds([file, ...args]);
  return { file, args, isBatchFile };
}
