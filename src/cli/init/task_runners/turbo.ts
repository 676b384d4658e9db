// Turborepo gives a task only the variables that turbo.json names, and replays a cached pass unless a file that it
// names has changed.
import { type ConfigInputs, fieldAt, NameSet } from "@testenv/core/internal";
import { path } from "../../system.ts";
import type { Outcome } from "../outcome.ts";
import { dataIn, isTrueAt, nearestFiles, stringsIn } from "../project.ts";
import { addToLists, inputsFrom } from "./lists.ts";

const USUAL_KEYS = { env: ["globalEnv"], passed: ["globalPassThroughEnv"], files: ["globalDependencies"] };
/** Under `futureFlags.globalConfiguration`, it refuses the usual ones. */
const NEWER_KEYS = { env: ["global", "env"], passed: ["global", "passThroughEnv"], files: ["global", "inputs"] };

/** The root's file, which alone takes keys that hold for every task. A package's own extends it. */
export function turboFile(): string | undefined {
  return nearestFiles("turbo.json", "turbo.jsonc").find((file) => !fieldAt(dataIn(file), ["extends"]));
}

export function wireTurbo(file: string, ofConfigs: ConfigInputs): Outcome {
  const root = path.dirname(file);
  const data = dataIn(file);
  const keys = isTrueAt(data, "futureFlags", "globalConfiguration") ? NEWER_KEYS : USUAL_KEYS;
  const listAt = (...lists: string[][]): string[] => lists.flatMap((each) => stringsIn(fieldAt(data, each)));
  const { files, variables } = inputsFrom(root, ofConfigs);
  const hashed = new NameSet(String, listAt(keys.env));
  // A variable that is passed on without being hashed is so on purpose.
  const passed = new NameSet(String, listAt(keys.passed));
  const isMissing = (name: string): boolean => !hashed.has(name) && (name.startsWith("TESTENV_") || !passed.has(name));
  // Turborepo 1 passes every variable on until it is given such a list.
  const passesAll = fieldAt(data, ["pipeline"]) !== undefined && !fieldAt(data, keys.passed);
  const passesOurs = passesAll || listAt(keys.passed, keys.env).includes("TESTENV_*");
  return addToLists("Turborepo", root, file, [
    { keys: keys.env, items: variables.filter(isMissing) },
    // These tell a setup of the `testenv --` or the audit that it is in.
    { keys: keys.passed, items: passesOurs ? [] : ["TESTENV_*"] },
    { keys: keys.files, items: files.filter((each) => !listAt(keys.files).includes(each)) },
  ]);
}
