// The commands to show, in the words of the project's package manager.
import { path } from "../system.ts";
import { dataIn, foldersAbove, installedFile, isFile, isInstalled, MANIFEST, PACKAGE, stringAt } from "./project.ts";
import { runtimeInUse, type Suite } from "./suites.ts";

interface Tools {
  readonly add?: string;
  readonly testenv: string;
  readonly run: string;
}

const NPM: Tools = { add: `npm install --save-dev ${PACKAGE}`, testenv: "npx testenv", run: "npm run" };
const MANAGERS: [name: string, lockFile: string, tools: Tools][] = [
  ["pnpm", "pnpm-lock.yaml", { add: `pnpm add --save-dev ${PACKAGE}`, testenv: "pnpm exec testenv", run: "pnpm run" }],
  ["yarn", "yarn.lock", { add: `yarn add --dev ${PACKAGE}`, testenv: "yarn testenv", run: "yarn run" }],
  ["npm", "package-lock.json", NPM],
];

function toolsInUse(): Tools {
  for (const folder of [".", ...foldersAbove()]) {
    const named = stringAt(dataIn(path.join(folder, MANIFEST)), "packageManager")?.split("@")[0];
    const found = MANAGERS.find(([name]) => name === named) ??
      MANAGERS.find(([, lock]) => isFile(path.join(folder, lock)));
    if (found) return found[2];
  }
  const tools = runtimeInUse()?.runtime?.tools ?? NPM;
  // A runtime that would fetch the command has no need to, where it is installed.
  return !tools.add && installedFile(MANIFEST) ? { ...tools, testenv: NPM.testenv } : tools;
}

export function installStep(): string | undefined {
  const { add } = toolsInUse();
  return add && !isInstalled() ? `Install the package, which the tests now need: ${add}` : undefined;
}

/** Checks the config, and runs the tests once. */
export function checkCommand(suites: readonly Suite[]): string {
  const { testenv, run } = toolsInUse();
  const ends = suites.filter(({ start }) => !/watch|debug|\bui\b/.test(start?.script.keys[1] ?? ""));
  const suite = ends.find(({ start }) => start?.script.keys[1] === "test") ?? ends[0] ?? suites[0];
  if (!suite) return testenv;
  const { start, isGuess, runner: recipe } = suite;
  if (isGuess) return `${testenv} && ${run} test`;
  if (!start) {
    return `${testenv} && ${
      recipe.runtime ? recipe.run : (testenv.includes(" --") ? NPM.testenv : testenv).replace("testenv", recipe.run)
    }`;
  }
  const { file, keys: [, name] } = start.script;
  const starter = file === MANIFEST ? run : recipe.runtime?.tools.run ?? run;
  return `${testenv} && ${starter} ${/^[\w:.-]+$/.test(name) ? name : JSON.stringify(name)}`;
}
