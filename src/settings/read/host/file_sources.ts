import { formatOrigin, TestEnvError } from "../../../base/error.ts";
import { didYouMean } from "../../../base/nearest.ts";
import { printable, quote } from "../../../base/text.ts";
import { hasBadByte, refuseBadBytes, refuseBadBytesIn } from "../../../formats/decode.ts";
import { readJson } from "../../../formats/json.ts";
import type { Reader } from "../../../formats/reader.ts";
import { readToml } from "../../../formats/toml.ts";
import { fieldAt } from "../../../formats/tree.ts";
import { dotted } from "../../describe/fields.ts";
import type { Shape } from "../../describe/shape.ts";
import type { ConfigFile, SettingsOptions } from "../../types.ts";
import type { Assignment, Variable } from "../found.ts";
import { fromTree } from "./from_tree.ts";
import { absolutePath } from "./home_paths.ts";

/** Gives nothing for a file that lacks the section. */
function readConfigFile({ path, section }: ConfigFile, shape: Shape, reader: Reader): Assignment | undefined {
  if (section && typeof section !== "string") {
    throw new TestEnvError('The section of a config file must be text, as in "tool.app".');
  }
  const file = reader.nameOf(path);
  const read = /\.jsonc?$/i.test(path) ? readJson : readToml;
  const table = fieldAt(read(reader.text(path), file), section ? section.split(".") : []);
  if (!table) return undefined;
  if (table.kind !== "table") {
    const what = section ? quote(section) : "the file";
    throw new TestEnvError(`Cannot read ${what}: it must be a table of settings.`, { file, line: table.line });
  }
  refuseBadBytesIn(table, file);
  const lines = new Map<string, number>();
  const value = fromTree(table, shape, (keys, line) => lines.set(dotted(keys), line));
  return {
    path: [],
    value,
    needsGuards: true,
    source: (keys) => formatOrigin({ file, line: lines.get(dotted(keys)) }),
  };
}

function listedConfigFiles({ configFile = [], configSection }: SettingsOptions, reader: Reader): ConfigFile[] {
  return [configFile].flat().map((item) => {
    const { path, section = configSection, ...others }: ConfigFile = typeof item === "string"
      ? { path: item }
      : item ?? {};
    if (typeof path !== "string") {
      throw new TestEnvError('Each item of "configFile" must be a path, or an object such as { path, section }.');
    }
    const [unknown] = Object.keys(others);
    if (unknown !== undefined) {
      const suggestion = didYouMean(unknown, ["path", "section"]);
      throw new TestEnvError(`An item of "configFile" has the unknown key ${quote(unknown)}.${suggestion}`);
    }
    return { path: absolutePath(path, reader), section };
  });
}

/** The paths that the option `envFiles` or `secretsDir` gives. */
export function pathsIn(options: SettingsOptions, option: "envFiles" | "secretsDir"): string[] {
  const paths = [options[option] ?? []].flat();
  if (paths.every((path) => typeof path === "string")) return paths;
  throw new TestEnvError(`"${option}" must be a path or a list of paths, as text. Convert a URL with fileURLToPath().`);
}

export function readFirstListed(options: SettingsOptions, shape: Shape, reader: Reader): Assignment[] {
  for (const listed of listedConfigFiles(options, reader)) {
    const found = reader.kind(listed.path) === "file" && readConfigFile(listed, shape, reader);
    if (found) return [found];
  }
  return [];
}

/** Reads the file that `--config` names. One that is called like listed files has the first of their sections. */
export function readNamed(named: string, options: SettingsOptions, shape: Shape, reader: Reader): Assignment[] {
  const path = absolutePath(named, reader);
  if (reader.kind(path) !== "file") {
    throw new TestEnvError(`Config file not found: ${printable(named)}. Check the path after --config.`);
  }
  const { basename } = reader.paths;
  const namesakes = listedConfigFiles(options, reader).filter((listed) => basename(listed.path) === basename(path));
  const sections = namesakes.length > 0 ? namesakes.map(({ section }) => section) : [options.configSection];
  for (const section of sections) {
    const found = readConfigFile({ path, section }, shape, reader);
    if (found) return [found];
  }
  const wanted = sections.map((section) => quote(section!)).join(" or ");
  throw new TestEnvError(`The file has no section ${wanted}. Add it, or name another file.`, {
    file: reader.nameOf(path),
  });
}

function withoutLastLineEnd(text: string): string {
  return text.endsWith("\n") ? text.slice(0, -1) : text;
}

function secretIn(path: string, reader: Reader): string {
  const text = reader.text(path);
  refuseBadBytes(text, { file: reader.nameOf(path) });
  return withoutLastLineEnd(text);
}

/** Only the files that belong to a field are opened. */
export function secretFiles(secretsDir: string, reader: Reader): Variable[] {
  const folder = absolutePath(secretsDir, reader);
  const names = reader.host.list(folder);
  if (!names) {
    throw new TestEnvError(
      `Cannot read the secrets folder: Deno does not allow it. Pass --allow-read=${printable(folder)}.`,
    );
  }
  if (reader.kind(folder) !== "missing") {
    throw new TestEnvError('This is a file. Give "secretsDir" the folder that it is in.', { file: secretsDir });
  }
  return names.map((name) => {
    const path = reader.paths.resolve(folder, name);
    const value = (): string => reader.kind(path) === "file" ? secretIn(path, reader) : "";
    return { name, source: printable(`${secretsDir.replace(/[\\/]$/, "")}/${name}`), isSecret: true, value };
  });
}

/** Gives nothing for a file that is missing. */
function textOfValueFile(path: string, reader: Reader): string | undefined {
  try {
    const kind = reader.kind(path);
    if (kind === "missing") return undefined;
    return kind === "file" ? reader.text(path) : reader.streamText(path);
  } catch (error) {
    if (!(error instanceof TestEnvError)) throw error;
    const fix = error.message.includes("--allow-")
      ? "Allow it with --allow-read"
      : "Check its permissions and its size, and that it is UTF-8";
    throw new TestEnvError(`is in a file that cannot be read. ${fix}`);
  }
}

/** For `fileSuffix`. No message has the path, since people put the secret itself in such a variable by mistake. */
export function valueInFile(written: string, reader: Reader): string {
  const path = absolutePath(written, reader);
  reader.aliases.set(path, "<a file with a value>");
  const text = textOfValueFile(path, reader);
  if (text === undefined) throw new TestEnvError("is in a file that does not exist, or is a folder");
  if (hasBadByte(text)) throw new TestEnvError("is in a file that is not UTF-8. Save it as UTF-8");
  return withoutLastLineEnd(text);
}
