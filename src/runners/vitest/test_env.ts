// People fill Vitest's option `test.env` with Vite's `loadEnv`, which gives the shell's values and those of the env files.
// Such an entry counts as what it repeats. Only any other is the user's own, and wins over the config.
import { isProjectEnvFile } from "../../host/autoload.ts";
import { currentHost } from "../../host/current.ts";
import type { Autoloaded, Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { readProjectFile } from "../../load/project_files.ts";
import type { RunnerContext } from "../../run/context.ts";
import { assignmentsIn, expandReferences } from "../../shield/program/lines.ts";
import { endEarlyLoad, shellEnvironment } from "./early_load.ts";
import { MainLoad } from "./main_load.ts";
import { TEST_ENV } from "./worker.ts";

type TestEnv = Record<string, unknown>;

/** Of `values`, those that an env file in one of `folders` gives too. */
function repeatedFromFiles(host: Host, values: Map<string, string>, folders: string[]): Map<string, Autoloaded> {
  const { resolve } = pathsFor(host.platform);
  const paths = folders.flatMap((folder) => {
    const absolute = resolve(host.cwd(), folder);
    return (host.list(absolute) ?? []).filter(isProjectEnvFile).map((name) => resolve(absolute, name));
  });
  const lines = [...new Set(paths)].sort().flatMap((path) => {
    return Array.from(assignmentsIn(readProjectFile(host, path)?.text ?? ""), (line) => ({ ...line, path }));
  });
  const inFiles = new Map(lines.map(({ name, value }) => [name, value]));

  const repeated = new Map<string, Autoloaded>();
  for (const { name, value: written, path } of lines) {
    const value = values.get(name);
    if (value === undefined) continue;
    // `loadEnv` may have run before the early load, or after it.
    const readings = [(each: string) => shellEnvironment()[each], host.env.get].map((valueOf) =>
      expandReferences(written, (each) => valueOf(each) ?? values.get(each) ?? inFiles.get(each))
    );
    if (value === written || readings.includes(value)) repeated.set(name, { value, path });
  }
  return repeated;
}

/** Loads as if a loader had just set `repeated`. It gives what has become of each, and leaves the rest as it was. */
function loadWithRepeated(
  context: Partial<RunnerContext>,
  repeated: Map<string, Autoloaded>,
): { main: MainLoad; results: Map<string, string | undefined> } {
  const host = currentHost();
  const loaded = new Map(host.autoloaded?.());
  for (const [name, each] of repeated) {
    loaded.set(name, { ...each, hidden: host.env.get(name) });
    host.env.set(name, each.value);
  }
  const main = new MainLoad(repeated.size > 0 ? { ...context, autoloaded: () => loaded } : context);
  const results = new Map(Array.from(repeated.keys(), (name) => [name, host.env.get(name)]));
  main.forgetLoaded(new Map(Array.from(repeated.keys(), (name) => [name, loaded.get(name)!.hidden])));
  return { main, results };
}

/**
 * Applies the config beside `testEnv`, and takes out of that what would undo it. `folders` are those in which Vite may
 * have found env files. It also gives the names of the entries that are the user's own.
 */
export function loadBesideTestEnv(
  context: Partial<RunnerContext>,
  testEnv: TestEnv,
  folders: string[],
): { main: MainLoad; ownNames: string[] } {
  const host = currentHost();
  const values = new Map<string, string>();
  const ofEnvironment: string[] = [];
  for (const [name, value] of Object.entries(testEnv)) {
    if (value === undefined) continue;
    if ([shellEnvironment()[name], host.env.get(name)].includes(String(value))) ofEnvironment.push(name);
    else values.set(name, String(value));
  }
  const repeated = values.size > 0 ? repeatedFromFiles(host, values, folders) : new Map<string, Autoloaded>();
  for (const name of repeated.keys()) values.delete(name);

  endEarlyLoad();
  const { main, results } = loadWithRepeated({ ...context, runnerOption: { name: TEST_ENV, values } }, repeated);

  const { variables, inputs } = main.state;
  const ofConfig = new Set(variables.map(({ name }) => name));
  const readByConfig = new Set(inputs.variables.map(({ name }) => name));
  for (const name of ofEnvironment) {
    const isOfSetup = ofConfig.has(name) || readByConfig.has(name) || name.startsWith("TESTENV_");
    if (isOfSetup || host.env.get(name) !== String(testEnv[name])) delete testEnv[name];
  }
  for (const [name, value] of results) {
    if (value === undefined || ofConfig.has(name)) delete testEnv[name];
    else testEnv[name] = value;
  }
  return { main, ownNames: [...values.keys()] };
}
