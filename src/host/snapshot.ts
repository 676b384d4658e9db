/** A copy of an environment. */
export type Snapshot = Record<string, string | undefined>;

/** A variable's value. `toString` and its like come from the prototype, and are none. */
export function valueIn(snapshot: Snapshot, name: string): string | undefined {
  return Object.hasOwn(snapshot, name) ? snapshot[name] : undefined;
}

export function namesThatDiffer(before: Snapshot, after: Snapshot): string[] {
  const names: string[] = [];
  for (const name of Object.keys(before)) {
    // The first comparison settles nearly every name, and this runs twice for each test.
    if (after[name] !== before[name] && valueIn(after, name) !== before[name]) names.push(name);
  }
  for (const name of Object.keys(after)) {
    if (!Object.hasOwn(before, name) && after[name] !== undefined) names.push(name);
  }
  return names;
}
