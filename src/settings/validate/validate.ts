import { dotted } from "../describe/fields.ts";
import { asynchronousSchema } from "../describe/json_schema.ts";
import type { SettingsSchema } from "../types.ts";
import { isThenable } from "../values/kinds.ts";
import { type Data, isPlain, leafPaths } from "../values/plain_data.ts";
import { type Issue, pathOf } from "./issue.ts";

export interface Verdict {
  readonly value?: unknown;
  readonly issues?: Iterable<Issue>;
  readonly threw?: boolean;
}

/** Asks the schema about some data. */
export type Validator = (data: Data) => Verdict;

/** What an error says, without the piece of its input that a parser quotes. */
export function causeOf(error: unknown): string {
  const { name, message = error } = (error ?? {}) as Error;
  return name === "SyntaxError" ? name : String(message);
}

function threw(error: unknown): Verdict {
  return { issues: [{ message: `a check or transform threw: ${causeOf(error)}` }], threw: true };
}

/** Asks the schema. A transform that throws is a problem like any other, since its error may quote the value. */
export function askSchema(schema: SettingsSchema, data: unknown): Verdict {
  let result: unknown;
  try {
    result = schema["~standard"].validate(data);
  } catch (error) {
    return threw(error);
  }
  if (!isThenable(result)) return result as Verdict;
  // Nobody waits for it, and its rejection would end the process and might show a value.
  result.then(undefined, () => {});
  try {
    // Zod also answers with a promise when a synchronous transform throws. Its own method tells the two apart.
    (schema as { safeParse?(data: unknown): unknown }).safeParse?.(data);
  } catch (error) {
    if (!/synchronous/i.test(String(error))) return threw(error);
  }
  throw asynchronousSchema();
}

/** `data` with its groups, and only the fields that `keeps` accepts. */
function only(data: Data, keeps: (path: string) => boolean, above: string[] = []): Data {
  const kept: Data = {};
  for (const [key, value] of Object.entries(data)) {
    const path = [...above, key];
    if (isPlain(value)) kept[key] = only(value, keeps, path);
    else if (keeps(dotted(path))) kept[key] = value;
  }
  return kept;
}

/** A throw ends a library's run and names no field. So each field is then tried alone, and the rest without those. */
export function validate(ask: Validator, data: Data): Verdict {
  const verdict = ask(data);
  if (!verdict.threw || ask(only(data, () => false)).threw) return verdict;
  const thrown = leafPaths(data).flatMap((path) => {
    const { threw, issues = [] } = ask(only(data, (each) => each === dotted(path)));
    return threw ? Array.from(issues, ({ message }) => ({ message, path })) : [];
  });
  if (thrown.length === 0) return verdict;
  const isInnocent = (path: string): boolean => !thrown.some((issue) => dotted(issue.path) === path);
  const others = [...ask(only(data, isInnocent)).issues ?? []];
  return { issues: [...thrown, ...others.filter((issue) => isInnocent(dotted(pathOf(issue))))] };
}
