/** FNV-1a. */
function hash(text: string, seed = 0x811c9dc5): number {
  let sum = seed;
  for (let at = 0; at < text.length; at++) sum = Math.imul(sum ^ text.charCodeAt(at), 0x01000193);
  return sum >>> 0;
}

/** Twenty bits: enough to notice a change, and too few to tell a secret from the other values that share them. */
export function checksum(text: string | undefined): number {
  return text === undefined ? 0 : (hash(text) >>> 12) + 1;
}

/** Eight lower-case letters and digits that stand for a text. */
export function tagOf(text: string): string {
  function half(seed: number): string {
    const mixed = hash(`${text}${hash(text, seed)}`, seed);
    return (mixed % 36 ** 4).toString(36).padStart(4, "0");
  }
  return half(0x811c9dc5) + half(0x9e3779b9);
}
