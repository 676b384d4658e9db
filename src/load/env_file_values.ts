import { type Origin, TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { Reader } from "../formats/reader.ts";
import { type Host, nameKey } from "../host/host.ts";
import { EnvFiles } from "../resolve/env_files.ts";
import type { Start } from "../resolve/start.ts";
import { Variables } from "../resolve/variables.ts";

export interface FileValue {
  readonly name: string;
  readonly text: string;
  readonly origin: Origin;
}

/** What an env file would set, if it were loaded by itself. A missing file sets nothing. */
export function envFileValues(host: Host, path: string, start: Start): FileValue[] {
  // The file is not applied, so it has no place in the report, and its warnings are no matter.
  const reader = new Reader(host, () => {});
  if (reader.kind(path) === "stream") {
    const shown = printable(reader.nameOf(path));
    throw new TestEnvError(`Cannot compare with ${shown}: it is a pipe, which can be read only once. Name a file.`);
  }
  const variables = new Variables({ ...start, settled: undefined, spentStream: undefined }, nameKey(host.platform));
  new EnvFiles(variables, reader, { keepInherited: false }).load(path);

  const values: FileValue[] = [];
  for (const { name, value, origin } of variables.changed.values()) {
    if (value) values.push({ name, text: value.text, origin });
  }
  return values;
}
