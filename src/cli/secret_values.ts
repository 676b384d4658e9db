import type { Action } from "@testenv/core";
import { type ApiPlan, credentialsIn, moveToWorker, percentDecoded } from "@testenv/core/internal";

/** Masking anything shorter would garble ordinary output. */
const SHORTEST_SECRET = 8;
/** For one that the config marks, the user has asked for that. */
const SHORTEST_MARKED = 4;

type Shown = Pick<Action, "value" | "secret">;
type Named = Shown & Pick<Action, "name">;

export function linesOf(text: string): string[] {
  return text.split(/[\r\n]+/).map((line) => line.trim()).filter((line) => line !== "");
}

/** A value if it is a secret or holds one, and the credentials in it, which a program may print alone. */
export function secretsIn({ value, secret }: Shown): string[] {
  if (!value) return [];
  const parts = credentialsIn(value);
  if (!secret && parts.length === 0) return [];
  const spellings = [...parts, ...parts.map((part) => percentDecoded(part) ?? part)];
  return [value, ...spellings.filter(({ length }) => length >= SHORTEST_SECRET)];
}

const MOST_WORKERS = 256;

/** What each worker gets for the values that have a worker's id in them. */
function ofEachWorker({ context, loaded: { variables }, resolution }: ApiPlan): Named[] {
  return resolution.actions.flatMap(({ name, secret }) => {
    const value = variables.changed.get(variables.key(name))?.value;
    if (!value?.workerIdAt?.length) return [];
    const ids = Array.from({ length: MOST_WORKERS }, (_, at) => at + 1);
    return ids.map((id) => ({ name, value: moveToWorker(value, context.workerId, id).text, secret }));
  });
}

/** A runner indents the lines of a value, prints it as a string literal, or escapes it for TAP. */
function spellingsOf(text: string): string[] {
  const literals = [JSON.stringify(text).slice(1, -1), text.replace(/\\/g, "\\\\"), text.replace(/[\\']/g, "\\$&")];
  return [text, ...literals, ...linesOf(text)].flatMap((form) => [form, form.replace(/[\\#]/g, "\\$&")]);
}

/** What `--redact` masks. `env` must still be as it was before the load, with what the config unsets or replaces. */
export function secretsToRedact(plan: ApiPlan, env: Record<string, string | undefined>): string[] {
  const { resolution, loaded: { variables } } = plan;
  const values: Named[] = [...resolution.actions, ...ofEachWorker(plan)];
  for (const [name, value = ""] of Object.entries(env)) {
    const inherited = resolution.inherited(name);
    values.push({ name, value, secret: inherited?.secret || variables.isSecret(name, value) });
    if (inherited) values.push({ name, ...inherited });
  }
  const spellings = values.flatMap((each) => {
    const shortest = variables.secrets.has(each.name) ? SHORTEST_MARKED : SHORTEST_SECRET;
    const isLongEnough = (text: string): boolean => text.length >= shortest;
    return secretsIn(each).filter(isLongEnough).flatMap(spellingsOf).filter(isLongEnough);
  });
  return [...new Set(spellings)];
}
