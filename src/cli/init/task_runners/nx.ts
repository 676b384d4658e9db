// Nx gives a task every variable, but replays a cached pass unless one of the task's `inputs` has changed. So the config's
// inputs get a name in nx.json, and each list that a test task may go by gets that name.
import { type ConfigInputs, fieldAt, type Tree } from "@testenv/core/internal";
import { path } from "../../system.ts";
import type { Outcome } from "../outcome.ts";
import {
  dataIn,
  fromHere,
  inNodeModules,
  isTrueAt,
  MANIFEST,
  nearestFiles,
  NX_PROJECT,
  stringAt,
  stringsIn,
} from "../project.ts";
import { addByHand, type Addition, addToLists, inputsFrom } from "./lists.ts";

const TOOL = "Nx";
const NAME = "testenv";
/** The name of a target, or of its executor. */
const RUNS_TESTS = /test|e2e|unit|integration|jest|playwright|mocha/;

export const nxFile = (): string | undefined => nearestFiles("nx.json")[0];

/** The targets that Nx's plugins make go by "default". */
function toDefault(settings: Tree | undefined, keys: readonly string[]): Addition {
  const own = fieldAt(settings, ["namedInputs", "default"]);
  // Without one, it is all of the project's files.
  const items = own ? [NAME] : ["{projectRoot}/**/*", NAME];
  return { keys: [...keys, "namedInputs", "default"], items: stringsIn(own).includes(NAME) ? [] : items };
}

/** The settings of one target, and where they are. */
interface Target {
  readonly name: string;
  readonly keys: readonly string[];
  readonly settings: Tree | undefined;
}

/** The settings of a target can also be a list of alternatives. `scripts` are the names of the test scripts. */
function testTargetsAt(data: Tree | undefined, keys: readonly string[], scripts: readonly string[]): Target[] {
  const targets = fieldAt(data, keys);
  const all = targets?.kind === "table" ? [...targets.fields] : [];
  return all.filter(([name]) => RUNS_TESTS.test(name) || scripts.includes(name)).flatMap(([name, target]): Target[] => {
    if (target.kind !== "list") return [{ name, keys: [...keys, name], settings: target }];
    return target.items.map((settings, at) => ({ name, keys: [...keys, name, `${at}`], settings }));
  });
}

/** A cached target with no `inputs` goes by its project's files, whatever "default" is. So it gets them spelt out. */
function toTarget({ keys, settings }: Target, isCachedWithNoInputs: boolean): Addition {
  const inputs = fieldAt(settings, ["inputs"]);
  const isReached = stringsIn(inputs).some((input) => input === "default" || input === NAME);
  const forNoInputs = isCachedWithNoInputs ? ["default", "^default"] : [];
  return { keys: [...keys, "inputs"], items: !inputs ? forNoInputs : isReached ? [] : [NAME] };
}

function toTargetDefaults(data: Tree | undefined, scripts: readonly string[]): Addition[] {
  const targets = testTargetsAt(data, ["targetDefaults"], scripts);
  // Before Nx 17, this list said which targets are cached.
  const listed = stringsIn(fieldAt(data, ["tasksRunnerOptions", "default", "options", "cacheableOperations"]));
  const onlyListed = listed.filter((name) => RUNS_TESTS.test(name) && !targets.some((target) => target.name === name));
  const all = [
    ...targets,
    ...onlyListed.map((name) => ({ name, keys: ["targetDefaults", name], settings: undefined })),
  ];
  return all.map((target) => toTarget(target, isTrueAt(target.settings, "cache") || listed.includes(target.name)));
}

/** A project's own lists replace those of nx.json, which is `ofRoot`. */
function toProject(
  data: Tree | undefined,
  keys: readonly string[],
  ofRoot: Tree | undefined,
  scripts: readonly string[],
): Addition[] {
  const settings = fieldAt(data, keys);
  const ofTargets = testTargetsAt(data, [...keys, "targets"], scripts).map((target) => {
    const names = [target.name, stringAt(target.settings, "executor") ?? target.name];
    const takesRootsInputs = names.some((name) => fieldAt(ofRoot, ["targetDefaults", name, "inputs"]));
    return toTarget(target, isTrueAt(target.settings, "cache") && !takesRootsInputs);
  });
  return fieldAt(settings, ["namedInputs", "default"]) ? [toDefault(settings, keys), ...ofTargets] : ofTargets;
}

function toNamedInput(data: Tree | undefined, { files, variables }: ConfigInputs): Addition {
  const keys = ["namedInputs", NAME];
  const named = stringsIn(fieldAt(data, keys));
  const ofFiles = files.map((each) => `{workspaceRoot}/${each}`).filter((input) => !named.includes(input));
  // Nx takes no pattern for a variable.
  const ofVariables = variables.filter((name) => !name.includes("*") && !named.includes(name));
  return { keys, items: [...ofFiles, ...ofVariables.map((env) => ({ env }))] };
}

/** The settings of the file that nx.json extends. */
function baseOf(data: Tree | undefined, root: string): Tree | undefined {
  const name = stringAt(data, "extends");
  const file = name?.startsWith(".") ? fromHere(root, name) : name && inNodeModules(name, root);
  return file ? dataIn(file) : undefined;
}

/** `packages` are the folders that init goes through, and `scripts` the names of their test scripts. */
export function wireNx(
  file: string,
  ofConfigs: ConfigInputs,
  packages: readonly string[],
  scripts: readonly string[],
): Outcome[] {
  const root = path.dirname(file);
  const data = dataIn(file);
  const toRoot = [
    toNamedInput(data, inputsFrom(root, ofConfigs)),
    toDefault(data, []),
    ...toTargetDefaults(data, scripts),
  ];
  const base = baseOf(data, root);
  const isInherited = (key: string): boolean => !fieldAt(data, [key]) && fieldAt(base, [key]) !== undefined;
  if (isInherited("targetDefaults")) toRoot.push(...toTargetDefaults(base, scripts));
  // A key of nx.json replaces the base's whole.
  const wouldReplace = toRoot.some(({ keys, items }) => items.length > 0 && isInherited(keys[0]));
  const ofRoot = wouldReplace
    ? addByHand(TOOL, `${file}, beside a copy of what it inherits under the same keys`, toRoot)
    : addToLists(TOOL, root, file, toRoot);
  // Nx would refuse a project that names an input which is not defined.
  if (ofRoot.kind === "by hand") return [ofRoot];

  const wired = dataIn(file);
  const wireProject = (projectFile: string, keys: string[]): Outcome =>
    addToLists(TOOL, root, projectFile, toProject(dataIn(projectFile), keys, wired, scripts));
  const ofProjects = packages.flatMap((
    folder,
  ) => [wireProject(fromHere(folder, NX_PROJECT), []), wireProject(fromHere(folder, MANIFEST), ["nx"])]);
  return [ofRoot, ...ofProjects.filter(({ kind }) => kind !== "already wired")];
}
