import type { Host } from "../host/host.ts";
import { type LoadOptions, readFlags } from "../load/flags.ts";
import { inheritedFrom } from "../load/inherited.ts";
import { findInstructions, resolveInstructions, startReading } from "../load/load.ts";
import type { Value } from "../resolve/expand.ts";
import type { Start } from "../resolve/start.ts";
import { startRun } from "../run/run.ts";
import { contextOfCaller } from "./plan.ts";

/** Only names are asked for, so any value will do. */
const ANY_VALUE: Value = { text: "?" };

/**
 * The names that a config sets or requires, and its warnings. It asks for no required value and checks no guard, so it
 * works on a machine that could not run the tests.
 */
export function declaredNames(host: Host, options: LoadOptions): { names: string[]; warnings: string[] } {
  const present = inheritedFrom(host);
  const flags = readFlags(options, (name) => present.get(name)?.text);
  const reading = startReading(host);
  const instructions = findInstructions(flags, contextOfCaller(host, startRun(host), options), reading);
  const entries = instructions.config.entries.map(({ entry }) => entry);
  const required = entries.filter((entry) => entry.required !== undefined).map((entry) => entry.name);

  function get(name: string): Value | undefined {
    const value = present.get(name);
    return required.includes(name) && !value?.text ? ANY_VALUE : value;
  }

  const start: Start = {
    inherited: { ...present, get },
    profile: flags.profile,
    workerId: "1",
    runId: ANY_VALUE.text,
    protectedNames: () => required,
    tempDir: () => ANY_VALUE,
  };
  const { variables, warnings } = resolveInstructions(instructions, start, reading);
  const names = new Set([...variables.steps.map(({ name }) => name), ...variables.kept]);
  return { names: [...names].filter((name) => variables.get(name)), warnings };
}
