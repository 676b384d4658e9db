// The names that the search looks for. A replay needs these, and none of the readers.
import { printable } from "../base/text.ts";

/** The files that the search tries in each folder, in order. */
export const CONFIG_FILES: readonly string[] = [
  "testenv.toml",
  ".testenv.toml",
  "bunfig.toml",
  "deno.json",
  "deno.jsonc",
  "package.json",
  "testenv.ini",
  "pytest.toml",
  ".pytest.toml",
  "pytest.ini",
  ".pytest.ini",
  "pyproject.toml",
  "tox.ini",
  "setup.cfg",
];

export const REPOSITORY_MARKS: readonly string[] = [".git", ".hg", ".jj"];

/** Whether a folder that has an entry of this name may be where a search ends. */
export function mayEndSearch(name: string): boolean {
  return CONFIG_FILES.includes(name) || REPOSITORY_MARKS.includes(name);
}

export function noConfigFound(searchFolder: string): string {
  return `No config found in ${printable(searchFolder)} or above. Add a testenv.toml; \`testenv init\` writes one.`;
}
