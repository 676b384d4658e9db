// The option `envFiles`, which reads the same syntax as a config's `env_files`.
import { formatOrigin, type Origin, TestEnvError } from "../../../base/error.ts";
import { printable, quote } from "../../../base/text.ts";
import { readTemplate } from "../../../formats/brace_template.ts";
import type { Reader } from "../../../formats/reader.ts";
import { type Host, nameKey } from "../../../host/host.ts";
import { EnvFiles } from "../../../resolve/env_files.ts";
import type { Inherited, Start } from "../../../resolve/start.ts";
import { Variables } from "../../../resolve/variables.ts";
import { anyWorkerId, runnerVariables } from "../../../run/catalog.ts";
import type { Variable } from "../found.ts";
import { splitHome } from "./home_paths.ts";

function refuseTempDir(name: string, origin: Origin): never {
  throw new TestEnvError(`Cannot read ${quote(name)}: temp_dir is for tests. Move the entry to testenv.toml.`, origin);
}

export function startOf({ env }: Host, inherited: Inherited): Start {
  return {
    inherited,
    // An application has no default profile: production must not get the purpose "test".
    profile: inherited.get("TESTENV_PROFILE")?.text ?? "",
    workerId: inherited.get("TESTENV_WORKER_ID")?.text ?? String(anyWorkerId(env)),
    tempDir: refuseTempDir,
    protectedNames: (from) => runnerVariables(env, from),
  };
}

/** Whether one of the paths is made with the variable, as ".env.{APP_ENV}" is. */
export function isInTemplate(name: string, paths: string[]): boolean {
  return paths.some((path) => path.split(`{${name}`).slice(1).some((rest) => !/^\w/.test(rest)));
}

function loadFiles(paths: string[], fieldNames: string[], start: Start, reader: Reader): Variables {
  const variables = new Variables(start, nameKey(reader.host.platform));
  // Any field may be a secret, so warnings treat it as one. A name in a path is not, or the path could not be shown.
  for (const name of fieldNames) {
    if (!isInTemplate(name, paths)) variables.secrets.add(name);
  }
  const files = new EnvFiles(variables, reader, { keepInherited: true });
  for (const path of paths) {
    const origin = { file: path };
    const { root, rest } = splitHome(path, reader);
    files.loadListed({ path: readTemplate(rest, "envFiles", origin), root, origin });
  }
  variables.standIns.refuseAny();
  return variables;
}

/** The variables of each file, from the first to the last. */
export function envFileVariables(
  paths: string[],
  fieldNames: string[],
  inherited: Inherited,
  reader: Reader,
  isTakenAway: (name: string) => boolean,
): Variable[][] {
  const start = startOf(reader.host, inherited);
  let variables = loadFiles(paths, fieldNames, start, reader);

  // What the test config took away must not come back through a reference either.
  const takenAway = [...variables.changed].filter(([, { name }]) => isTakenAway(name));
  if (takenAway.length > 0 && variables.referred.size > 0) {
    const settled = new Map(takenAway.map(([key, { name }]) => [key, { name, value: inherited.get(name) }]));
    variables = loadFiles(paths, fieldNames, { ...start, settled }, reader);
  }

  const byFile = new Map<string, Variable[]>();
  for (const { type, name, value, origin } of variables.steps) {
    if (type !== "set" || !variables.get(name)) continue;
    const ofFile = byFile.get(origin.file) ?? [];
    ofFile.push({ name, source: `${printable(name)} in ${formatOrigin(origin)}`, value: () => value!.text });
    byFile.set(origin.file, ofFile);
  }
  return [...byFile.values()];
}
