import { type Origin, TestEnvError, type Warn } from "../base/error.ts";
import { printable } from "../base/text.ts";
import { Reader } from "../formats/reader.ts";
import type { Host } from "../host/host.ts";
import { isForPytest, readSections } from "./config_file.ts";
import { CONFIG_FILES, REPOSITORY_MARKS } from "./file_names.ts";
import type { Section } from "./types.ts";

/** A config's section. `lines` is pytest's line form, where it stands beside pytest's table. */
export interface FoundConfig {
  readonly section: Section;
  readonly lines?: Section;
}

function choose(sections: Section[], reader: Reader): FoundConfig | undefined {
  const lines = sections.find(({ dialect }) => dialect === "pytest lines");
  const section = sections.find(({ dialect }) => dialect !== "pytest lines") ?? lines;
  if (!section) return undefined;
  reader.record(section.path, "config");
  if (section.dialect !== "pytest table" || !lines) return { section };
  if (lines.path !== section.path) reader.record(lines.path, "config");
  return { section, lines };
}

/** pytest reads one file in a folder. `before` are the files that it would try ahead of this one. */
function isIgnoredByPytest({ dialect, file, table }: Section, before: string[], reader: Reader, tell: Warn): boolean {
  if (dialect !== "pytest lines") return false;
  const chosen = before.find((path) => isForPytest(path, reader));
  if (!chosen) return false;
  const name = printable(reader.nameOf(chosen));
  tell(
    `pytest reads ${name} and not this file, so its lines are ignored here too. Move them to ${name}.`,
    { file, line: table.line },
  );
  return true;
}

function searchFolder(folder: string, present: string[], reader: Reader, onIgnored: Warn): FoundConfig | undefined {
  const sections: Section[] = [];
  const before: string[] = [];
  for (const name of CONFIG_FILES) {
    if (!present.includes(name)) continue;
    const path = reader.paths.resolve(folder, name);
    if (reader.kind(path) !== "file") continue;
    const written = readSections(path, reader);
    const found = written.filter((section) => !isIgnoredByPytest(section, before, reader, onIgnored));
    if (found.length === 0) reader.record(path, "no section");
    sections.push(...found);
    before.push(path);
    // pytest's two forms can be in two files, so only one of our own ends the folder early.
    if (found[0]?.dialect.startsWith("testenv")) break;
  }
  return choose(sections, reader);
}

/** The name of the file in `folder` that is a config, or that would be one without its mistakes. */
export function configIn(host: Host, folder: string): string | undefined {
  const reader = new Reader(host, () => {});
  try {
    const found = searchFolder(folder, host.list(folder) ?? [], reader, reader.warn);
    return found && reader.paths.basename(found.section.path);
  } catch (error) {
    if (error instanceof TestEnvError && error.origin) return reader.paths.basename(error.origin.file);
    throw error;
  }
}

/** Nothing above a folder that may not be read can be seen, so the flag is for the usual places of a config. */
function mayNotRead(folder: string, reader: Reader): TestEnvError {
  const isInCurrent = !reader.paths.relative(reader.cwd, folder).startsWith("..");
  // The folder above a package most often only groups packages, and the workspace's root is above that.
  const enough = isInCurrent ? "." : reader.nameOf(reader.paths.dirname(folder));
  return new TestEnvError(
    `Cannot search for a config: ${printable(folder)} may not be read, and none was found below it. Pass ` +
      `--allow-read=${printable(enough)} or the folder that has the config, or name the file with TESTENV_CONFIG.`,
  );
}

/** Searches from `start` up to the repository's root. `onIgnored` is told of lines that pytest would not read. */
export function findConfig(start: string, reader: Reader, onIgnored: Warn = reader.warn): FoundConfig | undefined {
  for (let folder = start;; folder = reader.paths.dirname(folder)) {
    const present = reader.host.list(folder);
    if (!present) throw mayNotRead(folder, reader);
    const found = searchFolder(folder, present, reader, onIgnored);
    if (found) return found;
    reader.record(folder, "no config");
    const isRepositoryRoot = REPOSITORY_MARKS.some((mark) => present.includes(mark));
    if (isRepositoryRoot || reader.paths.dirname(folder) === folder) return undefined;
  }
}

/** Opens a config that was named, by the user or by the `extends` at `origin`. */
export function openConfig(path: string, reader: Reader, origin?: Origin): FoundConfig {
  const name = printable(reader.nameOf(path));
  if (reader.kind(path) !== "file") {
    throw new TestEnvError(`Config file not found: ${name}. Check the path; it must be a regular file.`, origin);
  }
  const found = choose(readSections(path, reader), reader);
  if (found) return found;
  throw new TestEnvError(
    `Cannot use ${name} as a config: it has no section for testenv. Add one, such as [testenv] in TOML or "testenv" in JSON.`,
    origin,
  );
}
