// What Turborepo and Nx share: both are wired up by adding to lists in JSON.
import type { ConfigInputs } from "@testenv/core/internal";
import { path } from "../../system.ts";
import { addToJsonList } from "../edit_json.ts";
import type { Outcome } from "../outcome.ts";
import { readable } from "../project.ts";
import { writeIfSafe } from "../write_file.ts";

/** What a list lacks. */
export interface Addition {
  readonly keys: readonly string[];
  readonly items: readonly (string | object)[];
}

/** The variables that change what a setup does. */
const FLAG_VARIABLES = ["TESTENV_PROFILE", "TESTENV_CONFIG", "TESTENV_ENVFILE", "TESTENV_STRICT", "TESTENV_VERBOSE"];

/** What a cached result rests on. The files are those within `root`, by their paths from there. */
export function inputsFrom(root: string, { files, variables }: ConfigInputs): ConfigInputs {
  const relative = files.map((file) => path.relative(root, file).replaceAll(path.sep, "/"));
  return { files: relative.filter((file) => !file.startsWith("../")), variables: [...FLAG_VARIABLES, ...variables] };
}

export function addByHand(tool: string, place: string, additions: readonly Addition[]): Outcome {
  const missing = additions.filter(({ items }) => items.length > 0);
  const lines = missing.map(({ keys, items }) => `"${keys.join(".")}": ${JSON.stringify(items)}`);
  return { kind: "by hand", tool, place, lines };
}

/** `root` is the workspace's, which may be above the current folder. */
export function addToLists(tool: string, root: string, file: string, additions: readonly Addition[]): Outcome {
  const missing = additions.filter(({ items }) => items.length > 0);
  if (missing.length === 0) return { kind: "already wired", tool, place: file };

  let text: string | undefined = readable(file);
  for (const { keys, items } of missing) {
    for (const item of items.toReversed()) text &&= addToJsonList(text, keys, item);
  }
  if (text && writeIfSafe(file, text, "w", root)) {
    return { kind: "wired", tool, place: file, added: `to ${missing.map(({ keys }) => keys.join(".")).join(" and ")}` };
  }
  return addByHand(tool, file, missing);
}
