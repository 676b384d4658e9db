// The commands to show, in the words of the project's package manager.
import { isLinked, registryOfPackage } from "./deno.ts";
import {
  dataIn,
  foldersAbove,
  fromHere,
  installedFile,
  isFile,
  isInstalled,
  MANIFEST,
  PACKAGE,
  readable,
  stringAt,
  usesPlugAndPlay,
} from "./project.ts";
import { DENO } from "./recipes.ts";
import { type Script, scriptsOf } from "./scripts.ts";
import { runtimeInUse, type Suite } from "./suites.ts";

interface Manager {
  readonly name: string;
  readonly signs: readonly string[];
  /** Adds a development dependency. */
  readonly add: string;
  /** Starts our command. The package called `testenv` is someone else's, so a tool that could fetch it is not told that. */
  readonly testenv: string;
  /** Starts another installed program. */
  readonly exec: string;
  readonly run: string;
}

const NPM: Manager = {
  name: "npm",
  signs: ["package-lock.json"],
  add: "npm install --save-dev",
  testenv: `npx ${PACKAGE}`,
  exec: "npx",
  run: "npm run",
};

const BUN: Manager = {
  name: "bun",
  signs: ["bun.lock", "bun.lockb"],
  add: "bun add --dev",
  testenv: `bunx ${PACKAGE}`,
  exec: "bunx",
  run: "bun run",
};

const MANAGERS: readonly Manager[] = [
  {
    name: "pnpm",
    signs: ["pnpm-lock.yaml", "pnpm-workspace.yaml"],
    add: "pnpm add --save-dev",
    testenv: "pnpm exec testenv",
    exec: "pnpm exec",
    run: "pnpm run",
  },
  { name: "yarn", signs: ["yarn.lock"], add: "yarn add --dev", testenv: "yarn testenv", exec: "yarn", run: "yarn run" },
  BUN,
  NPM,
];

function denoManager(): Manager {
  const registry = registryOfPackage();
  const command = registry
    ? { jsr: "jsr:@testenv/cli", npm: `npm:${PACKAGE}` }[registry]
    : installedFile("npm/dist/bin.cjs");
  const testenv = `deno run --allow-env --allow-read ${command}`;
  return { name: "deno", signs: [], add: "deno add --dev", testenv, exec: "deno x", run: "deno task" };
}

function managerInUse(): Manager {
  // No other manager knows of Deno's links.
  if (isLinked() && !installedFile(MANIFEST)) return denoManager();
  for (const folder of [".", ...foldersAbove()]) {
    const named = stringAt(dataIn(fromHere(folder, MANIFEST)), "packageManager")?.split("@")[0];
    const found = MANAGERS.find(({ name }) => name === named) ??
      MANAGERS.find(({ signs }) => signs.some((file) => isFile(fromHere(folder, file))));
    if (found) return found;
  }
  const runtime = runtimeInUse();
  if (!runtime) return NPM;
  return runtime === DENO ? denoManager() : BUN;
}

export const testenvCommand = (): string => managerInUse().testenv;

const quoted = (word: string): string => /^[\w:@/.-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** pnpm and Yarn 1 add nothing to the root of a workspace unless they are told to. */
function flagForRoot({ name }: Manager): string {
  if (name === "pnpm") return " --workspace-root";
  return name === "yarn" && readable("yarn.lock").includes("yarn lockfile v1") ? " -W" : "";
}

/** Deno fetches the setup by itself, or takes it from a link. */
export function findsPackage({ runner, folder }: Suite): boolean {
  return runner === DENO || isInstalled(folder);
}

/** What is left to install for the suites to find the setup. */
export function installSteps(suites: readonly Suite[], members: readonly string[]): string[] {
  const manager = managerInUse();
  const steps: string[] = [];
  const isNeeded = suites.length > 0 ? !suites.every(findsPackage) : manager.name !== "deno" && !isLinked();
  if (isNeeded && !isInstalled()) {
    const flag = members.length > 0 ? flagForRoot(manager) : "";
    const name = manager.name === "deno" ? `npm:${PACKAGE}` : PACKAGE;
    steps.push(`Install the package, and run init again: ${manager.add}${flag} ${name}`);
  }
  const hasTests = (member: string): boolean => suites.some(({ folder }) => `${folder}/`.startsWith(`${member}/`));
  const lacking = usesPlugAndPlay() ? members.filter((member) => hasTests(member) && !isInstalled(member)) : [];
  for (const member of lacking) {
    steps.push(
      `Under Plug'n'Play, ${member} needs it as its own dependency. Run init again after: yarn ${
        quoted(`./${member}`)
      } add --dev ${PACKAGE}`,
    );
  }
  return steps;
}

function commandFor({ home, file, name, cwd }: Script, manager: Manager): string {
  if (cwd) return `${manager.exec} nx run-many --targets ${quoted(name)}`;
  const run = `${file.endsWith(MANIFEST) ? manager.run : "deno task"} ${quoted(name)}`;
  return home === "." ? run : `cd ${quoted(home)} && ${run}`;
}

/** Checks the config, and runs the tests once. */
export function checkCommand(suites: readonly Suite[]): string {
  const manager = managerInUse();
  const started = suites.flatMap(({ start }) => start?.script ?? []);
  const endsByItself = ({ name }: Script): boolean => !/watch|debug|\bui\b/.test(name);
  const isTest = ({ name, text }: Script): boolean => name === "test" && !text.startsWith("echo ");
  const script = scriptsOf(".").find(isTest) ?? started.find(isTest) ?? started.find(endsByItself) ?? started.at(0);
  if (script) return `${manager.testenv} && ${commandFor(script, manager)}`;
  const runner = suites.at(0)?.runner;
  if (!runner) return manager.testenv;
  if (runner === DENO) return `${manager.testenv} && ${DENO.run} --allow-env --allow-read=.`;
  return `${manager.testenv} && ${runner.runtime ? runner.run : `${manager.exec} ${runner.run}`}`;
}
