import { homeVariable } from "../../../apply/in_effect.ts";
import type { Reader } from "../../../formats/reader.ts";
import { builtin } from "../../../host/builtin.ts";

/** A path that starts with `~/` is in the home folder, and any other is relative to the current one. */
export function splitHome(path: string, { host, cwd }: Reader): { root: string; rest: string } {
  if (!/^~[\\/]/.test(path)) return { root: cwd, rest: path };
  const home = host.env.get(homeVariable(host)) || builtin("node:os").homedir();
  return { root: home, rest: path.slice("~/".length) };
}

export function absolutePath(path: string, reader: Reader): string {
  const { root, rest } = splitHome(path, reader);
  return reader.paths.resolve(root, rest);
}
