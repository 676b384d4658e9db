/** An env file that has conflicting lines. It holds no value, so it can be kept in the environment. */
export interface ShieldedFile {
  readonly path: string;
  /** Of the file's bytes. Once they are others, a test has written the file, and it is left alone. */
  readonly checksum: number;
  /** The assignments that start within these lines are hidden. */
  readonly ranges: readonly LineRange[];
}

export type LineRange = readonly [first: number, last: number];

/** What a load has found in the project's env files, if any line conflicts. */
export interface Shield {
  readonly files: readonly ShieldedFile[];
  /** A line is for a name that is unset, emptied or guarded. A program that only inherits the values would load it. */
  readonly reachesChildren: boolean;
}

/** The environment whose values hidden lines get. */
export interface Variables {
  get(name: string): string | undefined;
  set(name: string, value: string | undefined): void;
}

/** Gives one of the runtime's own modules. */
export type Builtin = typeof process.getBuiltinModule;

/** What a read of one file has shown, and all that it takes to mend a write of that. */
export interface Served {
  readonly file: ShieldedFile;
  /** The path, with no link in it. */
  readonly path: string;
  readonly realBytes: Buffer;
  /** What readers got in their place. */
  readonly views: Buffer[];
  /** The last write that needed mending. Readers in this process get what was written. */
  mended?: { readonly onDisk: Buffer; readonly asWritten: Buffer };
}

/** There is one for each process or thread. */
export interface ShieldState {
  files: readonly ShieldedFile[];
  /** The files' own names and those of their links' targets, in lower case. Any other path needs no second look. */
  readonly names: Set<string>;
  /** It is weak, because it may be that of Jest's sandbox, which must not be kept in memory. */
  variables: WeakRef<Variables> | undefined;
  readonly served: Served[];
  /** As it was before any wrapper or mock. */
  readonly fs: typeof import("node:fs");
  readonly builtin: Builtin;
}
