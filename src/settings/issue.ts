/** What a schema library reports. */
export interface Issue {
  readonly message: string;
  readonly path?: Iterable<PropertyKey | { readonly key: PropertyKey }>;
}

export function pathOf(issue: Issue): string[] {
  return Array.from(issue.path ?? [], (part) => String(typeof part === "object" ? part.key : part));
}
