import { globSync } from "./libraries.ts";
import { fromHere } from "./project.ts";

/** The files and folders that `patterns` name from `folder`. One that starts with "!" leaves out what it names. */
export function expandGlobs(patterns: readonly string[], folder: string, ignore: readonly string[] = []): string[] {
  const options = {
    cwd: folder,
    onlyFiles: false,
    expandDirectories: false,
    followSymbolicLinks: false,
    ignore: ["**/node_modules/**", ...ignore],
  };
  // No pattern finds the folder that it starts from.
  const itself = patterns.some((pattern) => fromHere(folder, pattern) === fromHere(folder)) ? ["."] : [];
  const found = globSync(patterns.filter(Boolean), options);
  return [...new Set([...itself, ...found.sort()].map((each) => fromHere(folder, each)))];
}
