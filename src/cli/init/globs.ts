import { globSync } from "tinyglobby";
import { fromHere, MANIFEST } from "./project.ts";

const NOT_OWN = ["**/node_modules/**"];

/** The files below `folder` that fit, apart from those in folders with one of these names. No link is followed. */
export function findFiles(pattern: string, folder: string, skipped: readonly string[] = []): string[] {
  const ignore = [...NOT_OWN, ...skipped.map((name) => `**/${name}/**`)];
  const found = globSync(pattern, { cwd: folder, expandDirectories: false, followSymbolicLinks: false, ignore });
  return found.sort().map((file) => fromHere(folder, file));
}

/** The files of code below `folder` whose paths fit. */
export function filesLike(pattern: RegExp, folder: string): string[] {
  return findFiles("**/*.{js,cjs,mjs,jsx,ts,cts,mts,tsx}", folder, ["vendor"]).filter((file) => pattern.test(file));
}

/** The files and folders that `patterns` name from `folder`. One that starts with "!" leaves out what it names. */
export function expandGlobs(patterns: readonly string[], folder: string): string[] {
  const options = {
    cwd: folder,
    onlyFiles: false,
    expandDirectories: false,
    ignore: NOT_OWN,
  };
  // No pattern finds the folder that it starts from.
  const itself = patterns.some((pattern) => fromHere(folder, pattern) === fromHere(folder)) ? ["."] : [];
  const found = globSync(patterns.filter(Boolean), options);
  // A link to a folder is not listed itself, though what is in it is.
  const manifests = globSync(patterns.filter(Boolean).map((each) => `${each.replace(/\/$/, "")}/${MANIFEST}`), options);
  found.push(...manifests.map((file) => file.slice(0, -MANIFEST.length)));
  return [...new Set([...itself, ...found.sort()].map((each) => fromHere(folder, each)))];
}
