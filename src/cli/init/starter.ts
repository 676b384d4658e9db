import { configIn, currentHost } from "@testenv/core/internal";
import { envFilesIn, filesToList } from "./env_files.ts";
import { foldersAbove, fromHere, installedFile } from "./project.ts";
import { listOf, suggest } from "./suggestions.ts";
import { getsConfig, type Suite } from "./suites.ts";

/** How the new config stands to one in a folder above. */
interface Extension {
  readonly line: string;
  readonly note: string;
  readonly isActive: boolean;
}

function configAbove(): string | undefined {
  for (const folder of foldersAbove()) {
    const name = configIn(currentHost(), folder);
    if (name) return fromHere(folder, name);
  }
  return undefined;
}

/** Tests that get the config above must go on getting it, and the others must not start to unawares. */
function extensionFor(suites: readonly Suite[]): Extension | undefined {
  const parent = configAbove();
  if (!parent) return undefined;
  const line = `extends = ${JSON.stringify(parent)}`;
  if (suites.every(getsConfig)) {
    return { line, note: `It extends ${parent}, which applied here until now.`, isActive: true };
  }
  if (suites.some(getsConfig)) {
    const note = `It extends ${parent}, as some tests had that. Once wired up, the others get its variables too.`;
    return { line, note, isActive: true };
  }
  const note = `It hides ${parent}, which this folder's own test runs did not load. To use that, uncomment extends.`;
  return { line: `# ${line}`, note, isActive: false };
}

function envFileLines(listed: readonly string[], hasSuggestion: boolean): string[] {
  const lines: string[] = [];
  if (listed.length > 0) {
    lines.push(`env_files = [${listOf(listed)}] # as the runner loads them by itself`);
    lines.push("env_files_skip_if_set = true # the shell wins, as it did");
  } else if (!hasSuggestion) {
    lines.push('# env_files = [".env.test"] # loaded in order; a missing one is skipped');
  }
  const others = envFilesIn(".").filter((name) => !listed.includes(name));
  if (others.length > 0) lines.push(`# Here, and not loaded by testenv: ${listOf(others)}`);
  return lines;
}

/**
 * A first testenv.toml, which changes no value that the tests see, and what to tell the user about it. `testenv` is how
 * the project starts our command.
 */
export function starterConfig(
  suites: readonly Suite[],
  packages: readonly string[],
  testenv: string,
): { text: string; notes: string[] } {
  const schema = installedFile("schema.json");
  const extension = extensionFor(suites);
  // The option for the shell would also hold for the files of the config above.
  const listed = extension?.isActive ? [] : filesToList(suites);
  const suggestions = suggest(suites, packages, listed.length > 0);
  const suggestsFiles = suggestions.lines.some((line) => line.startsWith("# env_files"));

  const lines = [
    ...schema ? [`#:schema ${schema.startsWith(".") ? "" : "./"}${schema}`] : [],
    "[testenv]",
    ...extension ? [extension.line] : [],
    ...envFileLines(listed, suggestsFiles),
    ...suggestions.lines,
    "",
    `# Variables go below, and win over env files. \`${testenv} --verbose\` shows the result.`,
    '# GREETING = "hello"',
    '# LOG_LEVEL = { value = "warn", skip_if_set = true }',
    "# HTTP_PROXY = { unset = true }",
  ];
  const notes = [...extension ? [extension.note] : [], ...suggestions.notes];
  if (suggestions.notes.length > 0) notes.push("The lines for that are in testenv.toml, commented out.");
  return { text: `${lines.join("\n")}\n`, notes };
}
