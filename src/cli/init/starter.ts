import { configIn, currentHost } from "@testenv/core/internal";
import { envFilesHere, filesToList } from "./env_files.ts";
import { foldersAbove, fromHere, installedFile } from "./project.ts";
import { listOf, suggest } from "./suggestions.ts";
import { getsConfig, type Suite } from "./suites.ts";

function configAbove(): string | undefined {
  for (const folder of foldersAbove()) {
    const name = configIn(currentHost(), folder);
    if (name) return fromHere(folder, name);
  }
}

/** Tests that get the config above must go on getting it, and the others must not start to unawares. */
function extending(parent: string, suites: readonly Suite[]): [line: string, note: string] {
  const line = `extends = ${JSON.stringify(parent)}`, without = suites.filter((suite) => !getsConfig(suite));
  if (without.length === 0) return [line, `It extends ${parent}, which applied here until now.`];
  if (without.length < suites.length) {
    return [line, `It extends ${parent}, as some tests had that. Once wired up, the others get its variables too.`];
  }
  return [
    `# ${line}`,
    `It hides ${parent}, which this folder's own test runs did not load. To use that, uncomment extends.`,
  ];
}

/** A first testenv.toml, which changes no value that the tests see, and what to tell the user about it. */
export function starterConfig(suites: readonly Suite[]): { text: string; notes: string[] } {
  const schema = installedFile("schema.json"), parent = configAbove();
  const [extendsLine, extendsNote] = parent ? extending(parent, suites) : [];
  // The option for the shell would also hold for the files of the config above.
  const { files, note } = extendsLine?.startsWith("extends") ? { files: [], note: undefined } : filesToList(suites);
  const others = envFilesHere().filter((name) => !files.includes(name)),
    suggestions = suggest(suites, files.length > 0);
  const hasExample = files.length > 0 || suggestions.lines.some((line) => line.startsWith("# env_files"));
  const lines = [
    schema && `#:schema ${schema.startsWith(".") ? "" : "./"}${schema}`,
    "[testenv]",
    extendsLine,
    files.length > 0 && `env_files = [${listOf(files)}] # as the runner loads them by itself`,
    files.length > 0 && "env_files_skip_if_set = true # the shell wins, as it did",
    !hasExample && '# env_files = [".env.test"] # loaded in order; a missing one is skipped',
    others.length > 0 && `# Here, and not loaded by testenv: ${listOf(others)}`,
  ].filter((line) => typeof line === "string");
  const text = [
    ...lines,
    ...suggestions.lines,
    "",
    "# Variables go below, and win over env files. `testenv --verbose` shows the result.",
    '# GREETING = "hello"',
    '# LOG_LEVEL = { value = "warn", skip_if_set = true }',
    "# HTTP_PROXY = { unset = true }",
    "",
  ].join("\n");
  const where = suggestions.notes.length > 0 ? "The lines for that are in testenv.toml, commented out." : undefined;
  return { text, notes: [extendsNote, note, ...suggestions.notes, where].filter((each) => each !== undefined) };
}
