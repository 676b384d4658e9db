import { dotted } from "./fields.ts";
import { isPlain, plainCopy } from "./plain_data.ts";
import { type Issue, pathOf } from "./issue.ts";
import { asynchronousSchema } from "./schemas/json_schema.ts";
import type { SettingsSchema } from "./types.ts";

export interface Verdict {
  readonly value?: unknown;
  readonly issues?: Iterable<Issue>;
  readonly threw?: boolean;
}

/** What an error says, without the piece of its input that a parser quotes. */
export function causeOf(error: unknown): string {
  const { name, message = error } = (error ?? {}) as Error;
  return name === "SyntaxError" ? name : String(message);
}

function threw(error: unknown): Verdict {
  return { issues: [{ message: `a check or transform threw: ${causeOf(error)}` }], threw: true };
}

/** Asks the schema. A transform that throws is a problem like any other, since its error may quote the value. */
export function ask(schema: SettingsSchema, data: unknown): Verdict {
  // A copy, because some libraries transform in place.
  data = plainCopy(data);
  let result: unknown;
  try {
    result = schema["~standard"].validate(data);
  } catch (error) {
    return threw(error);
  }
  if (typeof (result as PromiseLike<unknown>).then !== "function") return result as Verdict;
  // Nobody waits for it, and its rejection would end the process and might show a value.
  (result as PromiseLike<unknown>).then(undefined, () => {});
  try {
    // Zod also answers with a promise when a synchronous transform throws. Its own method tells the two apart.
    (schema as { safeParse?(data: unknown): unknown }).safeParse?.(data);
  } catch (error) {
    if (!/synchronous/i.test(String(error))) return threw(error);
  }
  throw asynchronousSchema();
}

function leafPaths(data: unknown, path: string[] = []): string[][] {
  return isPlain(data) ? Object.keys(data).flatMap((key) => leafPaths(data[key], [...path, key])) : [path];
}

/** `data` with its groups, and only the fields that `keeps` accepts. */
function only(data: Record<string, unknown>, keeps: (path: string) => boolean, above: string[] = []): unknown {
  return Object.fromEntries(
    Object.entries(data).flatMap(([key, value]) => {
      const path = [...above, key];
      return isPlain(value) ? [[key, only(value, keeps, path)]] : keeps(dotted(path)) ? [[key, value]] : [];
    }),
  );
}

/** A throw ends a library's run and names no field. So each field is then tried alone, and the rest without those. */
export function validate(schema: SettingsSchema, data: Record<string, unknown>): Verdict {
  const verdict = ask(schema, data);
  if (!verdict.threw || ask(schema, only(data, () => false)).threw) return verdict;
  const thrown = leafPaths(data).flatMap((path) => {
    const { threw, issues = [] } = ask(schema, only(data, (each) => each === dotted(path)));
    return threw ? Array.from(issues, ({ message }) => ({ message, path })) : [];
  });
  if (thrown.length === 0) return verdict;
  const isInnocent = (path: string): boolean => !thrown.some((issue) => dotted(issue.path) === path);
  const others = [...ask(schema, only(data, isInnocent)).issues ?? []];
  return { issues: [...thrown, ...others.filter((issue) => isInnocent(dotted(pathOf(issue))))] };
}
