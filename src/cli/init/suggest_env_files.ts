// The one list of env files that could take the place of the project's own loaders.
import { loadersInCode } from "./dotenv_calls.ts";
import { type Loader, loadersOf } from "./env_files.ts";
import { fromHere, isFile, packageWith } from "./project.ts";
import type { Suite } from "./suites.ts";

const NOT_FOR_ALL_TESTS = /\.env[^/]*\b(prod|production|live|staging)\b[^/]*$/;
const OWN_FILE = ".env.test";

/** What only some of a package's test scripts load is meant for those alone. */
function loadersOfAllScripts(suites: readonly Suite[]): Loader[] {
  const loads = (suite: Suite, { files }: Loader): boolean =>
    loadersOf(suite).some((loader) => loader.files.join() === files.join());
  return suites.flatMap((suite) => {
    const ofPackage = suites.filter(({ start }) => start && start.script.home === suite.start?.script.home);
    return loadersOf(suite).filter((loader) => ofPackage.every((other) => loads(other, loader)));
  });
}

/** In the order in which they run. */
export function loadersToOffer(suites: readonly Suite[], packages: readonly string[]): Loader[] {
  const loaders = [...loadersOfAllScripts(suites), ...loadersInCode(packages)];
  return loaders.filter(({ files }) => !files.some((file) => NOT_FOR_ALL_TESTS.test(file)));
}

/** Each package's own file is written once for all of them. */
export function inAnyPackage(file: string, packages: readonly string[]): string {
  const home = packageWith(file, packages);
  return home === "." ? file : `{TESTENV_PACKAGE}${file.slice(home.length)}`;
}

/** The files of `loaders`, so that a later one wins. A package's file for tests is worth a place even with no loader. */
export function filesToOffer(loaders: readonly Loader[], packages: readonly string[]): string[] {
  const inOrder = loaders.reduce<string[]>(
    (files, loader) => loader.overrides ? [...files, ...loader.files] : [...loader.files, ...files],
    [],
  );
  const own = packages.slice(1).map((folder) => fromHere(folder, OWN_FILE)).filter((file) =>
    isFile(file) && !inOrder.includes(file)
  );
  const general = [...inOrder, ...own].map((file) => inAnyPackage(file, packages));
  return general.filter((file, at) => general.lastIndexOf(file) === at);
}
