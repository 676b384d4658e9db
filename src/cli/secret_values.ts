import type { Action, Resolution } from "@testenv/core";
import { credentialsIn, isSecretByName } from "@testenv/core/internal";

/** Masking anything shorter would garble ordinary output. */
export const SHORTEST_SECRET = 8;

type Shown = Pick<Action, "value" | "secret">;

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function linesOf(text: string): string[] {
  return text.split(/[\r\n]+/).map((line) => line.trim()).filter((line) => line !== "");
}

/** A value if it is a secret or holds one, and the credentials in it, which a program may print alone. */
export function secretsIn({ value, secret }: Shown): string[] {
  if (!value) return [];
  const parts = credentialsIn(value);
  if (!secret && parts.length === 0) return [];
  return [value, ...[...parts, ...parts.map(decoded)].filter((part) => part.length >= SHORTEST_SECRET)];
}

/** What `--redact` masks. `env` must still be as it was before the load, with what the config unsets or replaces. */
export function secretsToRedact(resolution: Resolution, env: Record<string, string | undefined>): string[] {
  const values: Shown[] = [...resolution.actions];
  for (const [name, value = ""] of Object.entries(env)) {
    const inherited = resolution.inherited(name);
    values.push({ value, secret: inherited?.secret || isSecretByName(name, value) });
    if (inherited) values.push(inherited);
  }
  // A runner indents the lines of a value, or prints it as a string literal.
  const forms = values.flatMap(secretsIn).flatMap((
    text,
  ) => text.length < SHORTEST_SECRET ? [] : [text, JSON.stringify(text).slice(1, -1), ...linesOf(text)]);
  return [...new Set(forms)].filter((text) => text.length >= SHORTEST_SECRET);
}
