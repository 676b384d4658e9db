import { formatOrigin, type Origin, TestEnvError } from "../base/error.ts";
import { printable, quote } from "../base/text.ts";
import { readTemplate } from "../formats/brace_template.ts";
import { readJson } from "../formats/json.ts";
import type { Reader } from "../formats/reader.ts";
import { readToml } from "../formats/toml.ts";
import { fieldAt } from "../formats/tree.ts";
import { nameKey } from "../host/host.ts";
import { EnvFiles } from "../resolve/env_files.ts";
import { type Start, Variables } from "../resolve/variables.ts";
import { anyWorkerId, sparedIn } from "../runners/list.ts";
import { fromTree } from "./convert.ts";
import { dotted } from "./fields.ts";
import type { Assignment } from "./merge.ts";
import type { Shape } from "./shape.ts";
import type { SettingsOptions } from "./types.ts";
import type { Variable } from "./variables.ts";

/** `named` is what `--config` asks for, which must exist. */
export function readConfigFile(
  named: string | undefined,
  options: SettingsOptions,
  shape: Shape,
  reader: Reader,
): Assignment[] {
  const path = [named ?? options.configFile ?? []].flat().map((each) => reader.paths.resolve(reader.cwd, each))
    .find((each) => reader.kind(each) === "file");
  if (path === undefined) {
    if (named === undefined) return [];
    throw new TestEnvError(`Config file not found: ${printable(named)}. Check the path after --config.`);
  }
  const file = reader.nameOf(path);
  const tree = (/\.jsonc?$/i.test(path) ? readJson : readToml)(reader.text(path), file);
  const section = fieldAt(tree, options.configSection?.split(".") ?? []);
  if (!section) return [];
  if (section.kind !== "table") {
    const what = options.configSection ? quote(options.configSection) : "the file";
    throw new TestEnvError(`Cannot read ${what}: it must be a table of settings.`, { file, line: section.line });
  }
  const lines = new Map<string, number>();
  const value = fromTree(section, shape, (keys, line) => lines.set(dotted(keys), line));
  return [{ path: [], value, source: (keys) => formatOrigin({ file, line: lines.get(dotted(keys)) }) }];
}

function refuseTempDir(name: string, origin: Origin): never {
  throw new TestEnvError(`Cannot read ${quote(name)}: temp_dir is for tests. Move the entry to testenv.toml.`, origin);
}

/** Only the files that belong to a field are opened. */
export function secretFiles(secretsDir: string | undefined, reader: Reader): Variable[] {
  if (secretsDir === undefined) return [];
  const folder = reader.paths.resolve(reader.cwd, secretsDir);
  const names = reader.host.list(folder);
  if (!names) {
    throw new TestEnvError(
      `Cannot read the secrets folder: Deno does not allow it. Pass --allow-read=${printable(folder)}.`,
    );
  }
  return names.map((name) => {
    const path = reader.paths.resolve(folder, name);
    const text = (): string => reader.kind(path) === "file" ? reader.text(path).replace(/\n$/, "") : "";
    return { name, source: printable(`${secretsDir.replace(/[\\/]$/, "")}/${name}`), text };
  });
}

/**
 * Each file's variables. A reference sees the environment's value where it has one, since that is the one which wins.
 */
export function envFileVariables(
  envFiles: SettingsOptions["envFiles"],
  fieldNames: string[],
  start: Start,
  reader: Reader,
): Variable[][] {
  const paths = [envFiles ?? []].flat();
  if (paths.length === 0) return [];
  // An application has no default profile: production must not get the purpose "test".
  const profile = start.get("TESTENV_PROFILE")?.text ?? "";
  const builtins = { TESTENV_PROFILE: profile, TESTENV_WORKER_ID: `${anyWorkerId(reader.host.env) ?? 1}` };
  const variables = new Variables(
    { start, builtins, spared: sparedIn(reader.host.env), tempDir: refuseTempDir },
    nameKey(reader.host.platform),
    reader.warn,
  );
  // Any field may be a secret, so warnings treat it as one. A name in a path is not, or the path could not be shown.
  for (const name of fieldNames) if (!paths.some((path) => path.includes(`{${name}`))) variables.secrets.add(name);
  const files = new EnvFiles(variables, reader, { keepInherited: true });
  for (const path of paths) {
    const origin = { file: path };
    files.loadListed({ path: readTemplate(path, "envFiles", origin), root: reader.cwd, origin });
  }
  const byFile = new Map<string, Variable[]>();
  for (const { type, name, value, origin } of variables.steps) {
    if (type !== "set" || !variables.get(name)) continue;
    if (!byFile.has(origin.file)) byFile.set(origin.file, []);
    const source = `${printable(name)} in ${formatOrigin(origin)}`;
    byFile.get(origin.file)!.push({ name, source, text: () => value!.text });
  }
  return [...byFile.values()];
}
