// Turborepo gives a task only the variables that turbo.json names, and replays a cached pass unless a file that it
// names has changed.
import { fieldAt } from "@testenv/core/internal";
import { addToJsonList } from "./edit_json.ts";
import type { Outcome } from "./outcome.ts";
import { dataIn, isFile, readable, stringsIn } from "./project.ts";
import { writeIfSafe } from "./write_file.ts";

const TOOL = "Turborepo";

/** Not `TESTENV_*`: the record of what an outer setup applied must not arrive without the values. */
const FLAG_VARIABLES = ["TESTENV_PROFILE", "TESTENV_CONFIG", "TESTENV_ENVFILE", "TESTENV_STRICT", "TESTENV_VERBOSE"];

export const turboFile = (): string | undefined => ["turbo.json", "turbo.jsonc"].find(isFile);

/** `inputs` are the files that the tests' environment is made of, and the variables that it takes from the shell. */
export function wireTurbo(file: string, inputs: { files: string[]; variables: string[] }): Outcome {
  const data = dataIn(file);
  const named = stringsIn(data);
  const isNamed = (variable: string): boolean =>
    named.some((each) => each === variable || (each.endsWith("*") && variable.startsWith(each.slice(0, -1))));
  const dependencies = stringsIn(fieldAt(data, ["globalDependencies"]));
  const missing = Object.entries({
    globalEnv: [...FLAG_VARIABLES, ...inputs.variables].filter((variable) => !isNamed(variable)),
    globalDependencies: inputs.files.filter((input) => !dependencies.includes(input)),
  }).filter(([, items]) => items.length > 0);
  if (missing.length === 0) return { kind: "already wired", tool: TOOL, place: file };

  let text: string | undefined = readable(file);
  for (const [key, items] of missing) {
    for (const item of items.toReversed()) text &&= addToJsonList(text, [key], item);
  }
  if (text && writeIfSafe(file, text, "w")) {
    return { kind: "wired", tool: TOOL, place: file, added: `to ${missing.map(([key]) => key).join(" and ")}` };
  }
  const lines = missing.map(([key, items]) => `"${key}": ${JSON.stringify(items)}`);
  return { kind: "by hand", tool: TOOL, place: file, lines };
}
