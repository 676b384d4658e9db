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
  /** The arguments are already quoted for cmd.exe. */
  readonly verbatim?: boolean;
}

/** Nothing escapes a "%" on cmd.exe's line. An empty slice of %cd% straight after it keeps it from starting a name. */
function withInertPercents(text: string): string {
  return text.replaceAll("%", "%%cd:~,%");
}

/** A doubled quote keeps cmd.exe inside the quotes, here and when a launcher reads the line again at its %*. */
function quoteForCmd(arg: string): string {
  if (/[\r\n]/.test(arg)) throw new Exit(BAD_USAGE, "Cannot pass a line end to a .cmd or .bat file. Remove it.");
  // To the program's own parser, backslashes are escapes only in front of a quote.
  const escaped = arg.replace(/(\\*)("|$)/g, "$1$1$2$2");
  return `"${withInertPercents(escaped)}"`;
}

/** Windows runs a .cmd or .bat file only through cmd.exe, so its path and each argument are quoted to stay text. */
function throughCmd(file: string, args: string[], machine: Machine): Launch {
  const line = [file, ...args].map(quoteForCmd).join(" ");
  // The slice needs the extensions, and a "!" is text only without delayed expansion.
  const flags = ["/d", "/e:on", "/v:off", "/s", "/c"];
  return { file: machine.variable("ComSpec") ?? "cmd.exe", args: [...flags, `"${line}"`], verbatim: true };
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
  return /\.(cmd|bat)$/i.test(file) && machine.isFile(file) ? throughCmd(file, args, machine) : { file, args };
}
