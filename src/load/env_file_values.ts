import { type Origin, TestEnvError } from "../base/error.ts";
import { MAX_VARIABLES } from "../base/limits.ts";
import { printable } from "../base/text.ts";
import { readDotenv } from "../formats/dotenv.ts";
import { Reader } from "../formats/reader.ts";
import { isSameFile } from "../formats/same_place.ts";
import { referencesIn } from "../formats/template.ts";
import { type Host, nameKey } from "../host/host.ts";
import { EnvFiles } from "../resolve/env_files.ts";
import type { Start } from "../resolve/start.ts";
import { Variables } from "../resolve/variables.ts";

export interface FileValue {
  readonly name: string;
  readonly text: string;
  readonly origin: Origin;
  /** The line, or one that it refers to, cannot be read. The text is then empty. */
  readonly error?: TestEnvError;
  /** Whether this value and another are paths that lead to one file. */
  isSameFileAs(other: string): boolean;
}

interface BadLine {
  readonly name: string;
  readonly error: TestEnvError;
}

/** Loads a file in which a bad line costs only its own name and those built from it. Gives those names, by key. */
function loadDotenv(path: string, variables: Variables, reader: Reader): Map<string, BadLine> {
  const { key } = variables;
  const file = reader.nameOf(path);
  const root = reader.paths.dirname(path);
  const bad = new Map<string, BadLine>();
  let errors = 0;

  function noteError(name: string, error: TestEnvError): void {
    errors++;
    // So many errors are no env file, and each takes time.
    if (errors > MAX_VARIABLES) throw error;
    bad.set(key(name), { name, error });
  }

  readDotenv(reader.text(path), file, reader.warn, (name, text, line) => {
    const origin = { file, line };
    const needed = bad.size > 0 ? referencesIn(text ?? "").find((each) => bad.has(key(each))) : undefined;
    if (needed !== undefined) throw bad.get(key(needed))!.error;
    bad.delete(key(name));
    // Guards pass over an encrypted value.
    if (text === undefined) variables.put(name, undefined, origin);
    else variables.assign({ name, text, origin, root });
    // Only the last values are asked for.
    variables.steps.length = 0;
  }, noteError);
  return bad;
}

/** What an env file would set, if it were loaded by itself. A missing file sets nothing. */
export function envFileValues(host: Host, path: string, start: Start): FileValue[] {
  // The file is not applied, so it has no place in the report, and its warnings are no matter.
  const reader = new Reader(host, () => {});
  const kind = reader.kind(path);
  if (kind === "missing") return [];
  if (kind === "stream") {
    const shown = printable(reader.nameOf(path));
    throw new TestEnvError(`Cannot compare with ${shown}: it is a pipe, which can be read only once. Name a file.`);
  }
  const alone = { ...start, settled: undefined, spentStream: undefined };
  const variables = new Variables(alone, nameKey(host.platform), host.env);
  const isToml = path.toLowerCase().endsWith(".toml");
  if (isToml) new EnvFiles(variables, reader, { keepInherited: false }).load(path);
  const bad = isToml ? new Map<string, BadLine>() : loadDotenv(path, variables, reader);

  // A program starts from the current folder, and the one that the file is meant for most likely from the file's.
  const folders = [reader.cwd, reader.paths.dirname(path)];
  const values: FileValue[] = [];
  for (const [key, { name, value, origin }] of variables.changed) {
    if (!value || bad.has(key)) continue;
    const { text } = value;
    values.push({ name, text, origin, isSameFileAs: (other) => isSameFile(text, other, folders, host) });
  }
  for (const { name, error } of bad.values()) {
    values.push({ name, text: "", origin: error.origin!, error, isSameFileAs: () => false });
  }
  return values;
}
