// Decides which of the values that a load replaces the applied state may hold.
import { credentialsIn } from "../base/secrets.ts";
import type { Variables } from "../resolve/variables.ts";
import { isHarmless } from "./harmless.ts";

/** A shorter secret turns up inside other values by chance. */
const SHORTEST_TELLTALE = 4;

function contains(text: string, secret: string): boolean {
  return secret.length >= SHORTEST_TELLTALE ? text.includes(secret) : text === secret;
}

/** The names, among those of `originals`, whose values must be withheld. */
export function namesToWithhold(originals: ReadonlyMap<string, string>, variables: Variables): Set<string> {
  const withheld = new Set<string>();
  const secrets: string[] = [];
  for (const [name, text] of originals) {
    if (text === "") continue;
    const isSecret = variables.isSecret(name, text);
    if (isSecret) secrets.push(text);
    if (isSecret || variables.dropped.has(variables.key(name)) || !isHarmless(name, text)) withheld.add(name);
  }
  if (withheld.size === originals.size) return withheld;

  // A value with an ordinary name may have been built from one of the secrets.
  for (const name of withheld) secrets.push(...credentialsIn(originals.get(name)!));
  for (const [name, text] of originals) {
    if (secrets.some((secret) => contains(text, secret))) withheld.add(name);
  }
  return withheld;
}
