import type { Host } from "../host/host.ts";
import { type LoadOptions, readFlags } from "../load/flags.ts";
import { inheritedStart } from "../load/inherited.ts";
import { workOut } from "../load/load.ts";
import type { Start } from "../resolve/variables.ts";

/**
 * The names that a config sets or requires, and its warnings. It asks for no required value and checks no guard, so it
 * works on a machine that could not run the tests.
 */
export function declaredNames(host: Host, options: LoadOptions): { names: string[]; warnings: string[] } {
  const present = inheritedStart(host), flags = readFlags(options, (name) => present.get(name)?.text);
  const { variables, warnings } = workOut(host, flags, ({ config }) => {
    const required = config.entries.filter(({ entry }) => entry.required !== undefined).map(({ entry }) => entry.name);
    const get: Start["get"] = (name) =>
      required.includes(name) && !present.get(name)?.text ? { text: "?" } : present.get(name);
    return { start: { ...present, get }, workerId: "1", runId: "?", spared: () => required, tempDir: () => "?" };
  });
  const names = [...variables.steps.map(({ name }) => name), ...variables.kept];
  return { names: [...new Set(names)].filter((name) => variables.get(name)), warnings };
}
