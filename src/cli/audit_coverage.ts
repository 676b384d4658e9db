// A config can serve a whole workspace. Then a variable is unused only if the tests of every package have run.
import type { SetupLine } from "@testenv/core/internal";
import { filesLike } from "./init/globs.ts";
import { fromHere } from "./init/project.ts";
import { scriptsOf } from "./init/scripts.ts";
import { isPackage, workspaceMembers } from "./init/workspace.ts";
import { path, upwardsFrom } from "./system.ts";

const TEST_FILE = /(^|[._/])(test|spec)\.[cm]?[jt]sx?$|(^|\/)(tests?|__tests__)\/.*\.[cm]?[jt]sx?$/;

function hasTests(member: string): boolean {
  const hasScript = scriptsOf(member).some(({ name, text }) => name === "test" && !text.startsWith("echo "));
  return hasScript || filesLike(TEST_FILE, member).length > 0;
}

const isWithin = (folder: string, outer: string): boolean => !path.relative(outer, folder).startsWith("..");

/** Makes the test of whether the tests of every package that may take values from a file have run. */
export function coverageOf(setups: readonly SetupLine[]): (file: string) => boolean {
  function isCovered(folder: string): boolean {
    if (!isWithin(folder, process.cwd())) return false;
    const members = workspaceMembers(fromHere(folder));
    const hasRun = (member: string): boolean => setups.some((setup) => isWithin(setup.folder, member));
    const isOwn = (file: string): boolean => !members.some((member) => isWithin(file, member));
    const hasOwnTests = members.length === 0 || filesLike(TEST_FILE, fromHere(folder)).some(isOwn);
    const haveOwnRun = setups.some(({ packageFolder }) => isWithin(folder, packageFolder));
    return members.filter(hasTests).every(hasRun) && (haveOwnRun || !hasOwnTests);
  }

  const known = new Map<string, boolean>();
  return (file) => {
    // Such as <--set>, which only this command has.
    if (file.startsWith("<")) return true;
    const above = upwardsFrom(path.dirname(file));
    // An env file may be in a folder of its package.
    const folder = above.find((each) => each === process.cwd() || isPackage(each)) ?? above[0];
    if (!known.has(folder)) known.set(folder, isCovered(folder));
    return known.get(folder)!;
  };
}
