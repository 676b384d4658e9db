import { quote } from "./text.ts";

const simplify = (name: string): string => name.toLowerCase().replace(/[-_]/g, "");

/** The number of edits between two names. Swapping two neighbours is one edit. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows[i] = row;
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows[a.length][b.length];
}

/** The candidate that `name` most likely means, if one is within `allowance` edits. Case, `_` and `-` are free. */
export function nearest(
  name: string,
  candidates: Iterable<string>,
  allowance: (candidate: string) => number = (candidate) => Math.max(1, Math.round(candidate.length / 3)),
): string | undefined {
  if (name.length > 100) return undefined;
  const wanted = simplify(name);
  let best: string | undefined;
  let fewest = Infinity;
  for (const candidate of candidates) {
    const simple = simplify(candidate);
    const allowed = Math.min(allowance(simple), fewest - 1);
    if (Math.abs(simple.length - wanted.length) > allowed) continue;
    const edits = distance(wanted, simple);
    if (edits <= allowed) {
      best = candidate;
      fewest = edits;
    }
  }
  return best;
}

/** A sentence that suggests the nearest candidate, with a space in front, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const match = nearest(name, candidates);
  return match === undefined ? "" : ` Did you mean ${quote(match)}?`;
}
