import { formatOrigin, type Origin, TestEnvError, type Warn } from "../base/error.ts";
import { printable, quote } from "../base/text.ts";
import { readTemplate } from "../formats/brace_template.ts";
import { readJson } from "../formats/json.ts";
import { Reader } from "../formats/reader.ts";
import { readToml } from "../formats/toml.ts";
import { fieldAt } from "../formats/tree.ts";
import { builtin } from "../host/builtin.ts";
import { type Host, nameKey } from "../host/host.ts";
import { EnvFiles } from "../resolve/env_files.ts";
import type { Inherited, Start } from "../resolve/start.ts";
import { Variables } from "../resolve/variables.ts";
import { anyWorkerId, runnerVariables } from "../runners/catalog.ts";
import { dotted } from "./fields.ts";
import { fromTree } from "./from_tree.ts";
import type { Assignment } from "./merge.ts";
import type { FileSources } from "./platform.ts";
import type { Shape } from "./schemas/shape.ts";
import type { SettingsOptions } from "./types.ts";
import type { Variable } from "./variables.ts";

/** A path that starts with `~/` is in the home folder, and any other is relative to the current one. */
function splitHome(path: string, { host, cwd }: Reader): [root: string, rest: string] {
  if (!/^~[\\/]/.test(path)) return [cwd, path];
  const home = host.env.get(host.platform === "win32" ? "USERPROFILE" : "HOME") || builtin("node:os").homedir();
  return [home, path.slice(2)];
}

const locatePath = (path: string, reader: Reader): string => reader.paths.resolve(...splitHome(path, reader));

function readConfigFile(
  named: string | undefined,
  options: SettingsOptions,
  shape: Shape,
  reader: Reader,
): Assignment[] {
  for (const path of [named ?? options.configFile ?? []].flat().map((each) => locatePath(each, reader))) {
    if (reader.kind(path) !== "file") {
      if (named === undefined) continue;
      throw new TestEnvError(`Config file not found: ${printable(named)}. Check the path after --config.`);
    }
    const file = reader.nameOf(path), what = options.configSection ? quote(options.configSection) : "the file";
    const tree = (/\.jsonc?$/i.test(path) ? readJson : readToml)(reader.text(path), file);
    const section = fieldAt(tree, options.configSection?.split(".") ?? []);
    if (!section) {
      if (named !== undefined) reader.warn(`There is no section ${what}, so the file sets nothing. Add it.`, { file });
      continue;
    }
    if (section.kind !== "table") {
      throw new TestEnvError(`Cannot read ${what}: it must be a table of settings.`, { file, line: section.line });
    }
    const lines = new Map<string, number>();
    const value = fromTree(section, shape, (keys, line) => lines.set(dotted(keys), line));
    return [{ path: [], value, source: (keys) => formatOrigin({ file, line: lines.get(dotted(keys)) }) }];
  }
  return [];
}

/** Only the files that belong to a field are opened. */
function secretFiles(secretsDir: string, reader: Reader): Variable[] {
  const folder = locatePath(secretsDir, reader);
  const names = reader.host.list(folder);
  if (!names) {
    throw new TestEnvError(
      `Cannot read the secrets folder: Deno does not allow it. Pass --allow-read=${printable(folder)}.`,
    );
  }
  if (reader.kind(folder) !== "missing") {
    reader.warn('This is a file, so no secret is read from it. Give "secretsDir" its folder.', { file: secretsDir });
    return [];
  }
  return names.map((name) => {
    const path = reader.paths.resolve(folder, name);
    const value = (): string => reader.kind(path) === "file" ? reader.text(path).replace(/\n$/, "") : "";
    return { name, source: printable(`${secretsDir.replace(/[\\/]$/, "")}/${name}`), value };
  });
}

function refuseTempDir(name: string, origin: Origin): never {
  throw new TestEnvError(`Cannot read ${quote(name)}: temp_dir is for tests. Move the entry to testenv.toml.`, origin);
}

function envFileVariables(paths: string[], fieldNames: string[], inherited: Inherited, reader: Reader): Variable[][] {
  const { env, platform } = reader.host;
  const start: Start = {
    inherited,
    // An application has no default profile: production must not get the purpose "test".
    profile: inherited.get("TESTENV_PROFILE")?.text ?? "",
    workerId: inherited.get("TESTENV_WORKER_ID")?.text ?? String(anyWorkerId(env)),
    tempDir: refuseTempDir,
    protectedNames: (from) => runnerVariables(env, from),
  };
  const variables = new Variables(start, nameKey(platform));
  // Any field may be a secret, so warnings treat it as one. A name in a path is not, or the path could not be shown.
  for (const name of fieldNames) if (!paths.some((path) => path.includes(`{${name}`))) variables.secrets.add(name);
  const files = new EnvFiles(variables, reader, { keepInherited: true });
  for (const path of paths) {
    const origin = { file: path }, [root, rest] = splitHome(path, reader);
    files.loadListed({ path: readTemplate(rest, "envFiles", origin), root, origin });
  }
  const byFile = new Map<string, Variable[]>();
  for (const { type, name, value, origin } of variables.steps) {
    if (type !== "set" || !variables.get(name)) continue;
    if (!byFile.has(origin.file)) byFile.set(origin.file, []);
    byFile.get(origin.file)!.push({
      name,
      source: `${printable(name)} in ${formatOrigin(origin)}`,
      value: () => value!.text,
    });
  }
  return [...byFile.values()];
}

/** `streams` has the text of those that an earlier reading has used up. */
export function fileSources(host: Host, warn: Warn, streams: Map<string, string>): FileSources {
  const reader = new Reader(host, warn, streams);
  return {
    config: (...args) => readConfigFile(...args, reader),
    secrets: (folder) => secretFiles(folder, reader),
    envFiles: (...args) => envFileVariables(...args, reader),
  };
}
