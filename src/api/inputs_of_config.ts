import { TestEnvError } from "../base/error.ts";
import type { Part } from "../formats/template.ts";
import type { Host } from "../host/host.ts";
import { readFlags } from "../load/flags.ts";
import { readInstructions } from "../load/instructions.ts";
import { startReading } from "../load/load.ts";

type Text = string | readonly Part[];

function referencesIn(text: Text): string[] {
  if (typeof text === "string") return [];
  return text.flatMap((part) => typeof part === "string" ? [] : [part.name, ...referencesIn(part.operand ?? "")]);
}

/** A path with a star in the place of each placeholder. */
function asPattern(path: Text): string {
  return typeof path === "string" ? path : path.map((part) => typeof part === "string" ? part : "*").join("");
}

/**
 * What the current folder's config is written to depend on: its files, by their absolute paths, and the variables that
 * it takes from the shell. It reads no variable, so it is the same on every machine. A bad config gives its file alone.
 */
export function inputsOfConfig(host: Host): { files: string[]; variables: string[] } {
  const { reader } = startReading(host);
  const configFiles = (): string[] =>
    reader.tried.filter(({ status }) => status === "config").map(({ file }) => reader.paths.resolve(reader.cwd, file));
  try {
    const { config } = readInstructions(readFlags({}, () => undefined), reader);
    const entries = config.entries.map(({ entry }) => entry);
    const kept = entries.filter(({ required, skipIfSet }) => required !== undefined || skipIfSet);
    const referred = entries.flatMap(({ text }) => referencesIn(text)).filter((name) => !name.startsWith("TESTENV_"));
    const fromShell = referred.filter((name) =>
      !entries.some((entry) => entry.name === name && entry.operation === "set")
    );
    const envFiles = config.envFiles?.map(({ root, path }) => reader.paths.resolve(root, asPattern(path))) ?? [];
    return {
      files: [...configFiles(), ...envFiles],
      variables: [...new Set([...kept.map(({ name }) => name), ...fromShell, ...config.inherit?.patterns ?? []])],
    };
  } catch (error) {
    if (error instanceof TestEnvError) return { files: configFiles(), variables: [] };
    throw error;
  }
}
