import { matchesPieces } from "./text.ts";

/** A name, a pattern, or a pattern without what some other names and patterns cover. */
export type Names = string | { readonly pattern: string; readonly except: readonly string[] };

/** A set of names and patterns. */
export class NameSet {
  private readonly key: (name: string) => string;
  private readonly exact = new Set<string>();
  private readonly patterns: { readonly pieces: string[]; readonly except?: NameSet }[] = [];

  constructor(key: (name: string) => string, members: readonly Names[]) {
    this.key = key;
    for (const member of members) this.add(member);
  }

  add(member: Names): void {
    if (typeof member !== "string") {
      this.patterns.push({ pieces: this.key(member.pattern).split("*"), except: new NameSet(this.key, member.except) });
    } else if (member.includes("*")) {
      this.patterns.push({ pieces: this.key(member).split("*") });
    } else {
      this.exact.add(this.key(member));
    }
  }

  has(name: string): boolean {
    const key = this.key(name);
    return this.exact.has(key) ||
      this.patterns.some(({ pieces, except }) => matchesPieces(pieces, key) && !except?.has(name));
  }
}

/** Whether it is one name, and no pattern. */
export function isOneName(names: Names): names is string {
  return typeof names === "string" && !names.includes("*");
}
