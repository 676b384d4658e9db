// A test file's modules can undo what the setup did. This looks again once they have loaded.
import { printable } from "../base/text.ts";
import { NameSet } from "../config/pattern.ts";
import { givenByFiles } from "../host/autoload.ts";
import { environmentsOf, type Host, nameKey } from "../host/host.ts";
import { pathsFor } from "../host/paths.ts";
import type { Note } from "../once/note.ts";

/** Whether the config leaves a variable of this name unset, by an entry or a pattern. */
export function unsetBy(host: Host, { rules, variables }: Note, spared: readonly string[]): (name: string) => boolean {
  const key = nameKey(host.platform), covered = new NameSet(key, rules.unsets);
  const set = variables.filter(([, , applied]) => applied > 0).map(([name]) => name);
  const exempt = new NameSet(key, ["TESTENV_*", ...spared, ...set]);
  return (name) => covered.has(name) && !exempt.has(name);
}

/** A folder and those above it, up to `top` if that is among them. */
export function foldersUpTo(host: Host, folder: string, top: string): string[] {
  const { dirname } = pathsFor(host.platform), folders = [top];
  for (; folder.startsWith(top) && folder !== top; folder = dirname(folder)) folders.push(folder);
  return folders;
}

/** Unsets what the config unset and a loader such as dotenv has brought back, and gives a warning for each. */
export function undoReloads(
  host: Host,
  note: Note,
  testFile: string | undefined,
  isLeftAlone: () => readonly string[],
): string[] {
  const { unsets, configPath } = note.rules, paths = pathsFor(host.platform);
  const names = unsets.some((name) => name.includes("*")) ? Object.keys(host.env.snapshot()) : unsets;
  const present = names.filter((name) => host.env.get(name) !== undefined);
  const back = present.length > 0 ? present.filter(unsetBy(host, note, isLeftAlone())) : [];
  if (back.length === 0) return [];

  const root = configPath ? paths.dirname(configPath) : note.cwd;
  const folders = [note.cwd, host.cwd(), ...foldersUpTo(host, testFile ? paths.dirname(testFile) : root, root)];
  const given = givenByFiles(host, folders, (file) => file.startsWith(".env"));
  return back.filter((name) => given.has(name)).map((name) => {
    for (const env of environmentsOf(host)) env.set(name, undefined);
    return `${printable(paths.relative(note.cwd, given.get(name)!.path!))}: ${
      printable(name)
    } came back from this file ` +
      "after the config unset it, as by dotenv.config(). It is unset again, but a module may have read it. " +
      `Write ${printable(name)} = "" in the config, which such loaders respect.`;
  });
}
