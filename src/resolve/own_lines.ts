import type { Origin } from "../base/error.ts";
import { refuseOwnVariable } from "../config/own_variables.ts";
import type { Template } from "../formats/template.ts";
import type { Variables } from "./variables.ts";

/** Setting these makes no value wrong. Other programs may load the same file, and an export may have them. */
const HARMLESS = ["TESTENV_VERBOSE", "TESTENV_STRICT", "TESTENV_RUN_ID"];
const FOUND_BY = ["TESTENV_CONFIG", "TESTENV_ENVFILE"];

/** Throws if an env file's line gives one of testenv's variables a value that the run does not go by. */
export function refuseOwnLine(name: string, text: Template | undefined, origin: Origin, variables: Variables): void {
  const key = variables.key(name);
  if (!key.startsWith("TESTENV_") || HARMLESS.includes(key)) return;
  if (key === "TESTENV_PROFILE" && text === variables.start.profile) return;
  if (FOUND_BY.includes(key) && text === (variables.get(name)?.text ?? "")) return;
  refuseOwnVariable(key, origin);
}
