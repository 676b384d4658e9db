import type { Origin } from "../base/error.ts";
import type { Template } from "../formats/template.ts";
import type { Table } from "../formats/tree.ts";

/** One instruction about one name. Every format becomes these. */
export interface Entry {
  readonly name: string;
  /** `keep` changes nothing: the entry only marks the name, as secret for example. */
  readonly operation: "set" | "unset" | "keep";
  readonly text: Template;
  readonly origin: Origin;
  /** The folder of the file that has the entry. */
  readonly root: string;
  readonly skipIfSet?: boolean;
  /** It has `unset = false`, so no earlier entry unsets its names. */
  readonly liftsUnset?: boolean;
  readonly secret?: boolean;
  readonly mayLeak?: boolean;
  readonly perWorker?: boolean;
  /** The value is a new folder, and not `text`. */
  readonly isTempDir?: boolean;
  readonly guards?: Guard[];
  /** The hint to show when the variable is missing, which may be empty. */
  readonly required?: string;
}

/** What the final value of a name, or of each name that a pattern covers, must fit. */
export interface Guard {
  readonly name: string;
  readonly kind: "hosts" | "matches" | "not_matches" | "differs_from";
  /** Hosts, patterns, or the paths of env files. */
  readonly items: string[];
  /** In the applied state, these stand for patterns that may be secret. Each is the pieces between its stars. */
  readonly sealed?: SealedPiece[][];
  /** The folder that those paths are relative to. */
  readonly root: string;
  readonly origin: Origin;
}

export interface SealedPiece {
  readonly length: number;
  readonly checksum: number;
}

/** An entry among those of all layers. One that replaced another runs earlier than it was written. */
export interface MergedEntry {
  readonly entry: Entry;
  readonly written: number;
  /** For a pattern that unsets, the names and patterns that later entries have lifted it for. */
  readonly except?: string[];
}

export interface EnvFile {
  readonly path: Template;
  readonly root: string;
  readonly origin: Origin;
}

export type LeakMode = "ignore" | "warn" | "restore" | "error";

/** What to do about what a test, and a whole file, leaves changed. */
export interface Leaks {
  readonly tests: LeakMode;
  readonly files: LeakMode;
}

/** What one table says. What it leaves out is `undefined`. */
export interface Layer {
  entries: Entry[];
  envFiles?: EnvFile[];
  skipIfSet?: boolean;
  inherit?: { readonly patterns: string[]; readonly origin: Origin };
  leaks?: Partial<Leaks>;
}

/** The layers that apply, merged. */
export interface Config extends Omit<Layer, "entries"> {
  readonly entries: MergedEntry[];
  /** The names and patterns that any layer marked, also in an entry that was replaced. */
  readonly secrets: string[];
  /** The same, for `may_leak`. */
  readonly mayLeak: string[];
  /** The last entry with `per_worker` for each name, unless a later one has turned that off. */
  readonly perWorker: Entry[];
  /** Of each kind, the last one written for each name. */
  readonly guards: Guard[];
  /** Every profile that has a table. */
  readonly profiles: string[];
}

/** The table that a file has for us, and the rules it is read by. */
export interface Section {
  readonly table: Table;
  readonly dialect: "testenv" | "testenv ini" | "pytest table" | "pytest lines" | "env file";
  readonly path: string;
  /** `path` as messages show it. */
  readonly file: string;
  /** The folder of `path`. */
  readonly root: string;
}

/** What picks the layers. */
export interface Selection {
  readonly platform: string;
  readonly profile: string;
  /** What joins a list on this platform. */
  readonly delimiter: string;
  /** The user gave `--envfile`. As under pytest, that takes the place of the one in `addopts`. */
  readonly hasEnvfile?: boolean;
}
