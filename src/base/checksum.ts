function hash(text: string, seed = 0x811c9dc5): number {
  for (let at = 0; at < text.length; at++) seed = Math.imul(seed ^ text.charCodeAt(at), 0x01000193);
  return seed >>> 0;
}

/** Twenty bits: enough to notice a change, and too few to tell a secret from the other values that share them. */
export function checksum(text: string | undefined): number {
  return text === undefined ? 0 : (hash(text) >>> 12) + 1;
}

/** Eight lower-case letters and digits that stand for a text. */
export function tagOf(text: string): string {
  const half = (seed: number): string =>
    (hash(`${text}${hash(text, seed)}`, seed) % 36 ** 4).toString(36).padStart(4, "0");
  return half(0x811c9dc5) + half(0x9e3779b9);
}
