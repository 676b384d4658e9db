import { matchesPieces } from "./text.ts";

/** A set of names and patterns. */
export class NameSet {
  private readonly key: (name: string) => string;
  private readonly exact = new Set<string>();
  private readonly patterns: string[][] = [];

  constructor(key: (name: string) => string, members: readonly string[]) {
    this.key = key;
    for (const member of members) this.add(member);
  }

  add(member: string): void {
    if (member.includes("*")) this.patterns.push(this.key(member).split("*"));
    else this.exact.add(this.key(member));
  }

  has(name: string): boolean {
    const key = this.key(name);
    return this.exact.has(key) || this.patterns.some((pieces) => matchesPieces(pieces, key));
  }
}
