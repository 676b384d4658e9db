// A config can serve a whole workspace. Then a variable is unused only if the tests of every package have run.
import type { SetupLine } from "@testenv/core/internal";
import { filesLike, fromHere } from "./init/project.ts";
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
    const members = workspaceMembers(fromHere(folder)).filter(hasTests);
    if (members.length > 0) return members.every((member) => setups.some((setup) => isWithin(setup.folder, member)));
    return setups.some(({ packageFolder }) => isWithin(folder, packageFolder));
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
