/** A copy of an environment. */
export type Snapshot = Record<string, string | undefined>;

/** A variable's value. `toString` and its like come from the prototype, and are none. */
export function valueIn(snapshot: Snapshot, name: string): string | undefined {
  return Object.hasOwn(snapshot, name) ? snapshot[name] : undefined;
}

export function namesThatDiffer(before: Snapshot, after: Snapshot): string[] {
  const changed = Object.keys(before).filter((name) => valueIn(after, name) !== before[name]);
  const added = Object.keys(after).filter((name) => !Object.hasOwn(before, name) && after[name] !== undefined);
  return [...changed, ...added];
}
