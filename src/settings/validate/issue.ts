/** What a schema library reports. */
export interface Issue {
  readonly message: string;
  readonly path?: Iterable<PropertyKey | { readonly key: PropertyKey }>;
}

export function pathOf(issue: Issue): string[] {
  const keys = Array.from(issue.path ?? [], (part) => typeof part === "object" ? part.key : part);
  // In Valibot, an item of a set has no key.
  return keys.filter((key) => key !== null).map(String);
}
