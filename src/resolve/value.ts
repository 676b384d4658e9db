export interface Value {
  readonly text: string;
  /** It is a secret, or was built from one. */
  readonly secret?: boolean;
  /** The variables that it was built from. A later file can still mark one of them as a secret. */
  readonly uses?: ReadonlySet<string>;
}

/** The environment that resolving starts from. */
export interface Start {
  get(name: string): Value | undefined;
  /** What patterns and `inherit` look through. */
  names(): string[];
  allows(name?: string): boolean;
}
