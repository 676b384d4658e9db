import { type Origin, TestEnvError } from "../base/error.ts";
import { checkTotalSize, checkValueSize, MAX_VARIABLES, sizeOf } from "../base/limits.ts";
import { type Names, NameSet } from "../base/name_set.ts";
import { isSecretByName, looksSecret } from "../base/secret_names.ts";
import { quote } from "../base/text.ts";
import { namesOf } from "../config/pattern.ts";
import type { Config, Entry, Guard } from "../config/types.ts";
import type { Part, Reference } from "../formats/template.ts";
import type { Environment } from "../host/host.ts";
import { expand, type Value } from "./expand.ts";
import { type CountedNumber, firstMeeting, type Meeting } from "./meeting.ts";
import { StandIns } from "./stand_ins.ts";
import type { Settled, Start } from "./start.ts";
import { UnsetNames } from "./unset_names.ts";

/** One thing that happened to a variable. */
export interface Step {
  readonly type: "set" | "skip" | "unset";
  readonly name: string;
  value: Value | undefined;
  readonly origin: Origin;
  /** The names that its template looked up, whether they were set or not. */
  reads?: readonly string[];
  /** `per_worker` has made the value before it this worker's own. */
  isPerWorker?: boolean;
}

/** The environment while it is being resolved. It changes nothing real. */
export class Variables {
  readonly start: Start;
  readonly key: (name: string) => string;
  readonly steps: Step[] = [];
  /** The last change to each variable, by key. */
  readonly changed: Map<string, Step> = new Map();
  /** The keys that `inherit` or a pattern removed at some point. */
  readonly dropped: Set<string> = new Set();
  /** The names that the config keeps or requires, whoever set them. */
  readonly kept: Set<string> = new Set();
  /** The names and patterns of the entries that unset, of those that may leak, and of secrets. */
  readonly unsets: Names[] = [];
  readonly mayLeak: string[] = [];
  readonly secrets: NameSet;
  readonly guards: Guard[] = [];
  /** The names that templates read, each with whether one read it from the starting environment. */
  readonly referred: Map<string, boolean> = new Map();
  /** The steps that set a variable to a new folder. */
  readonly tempDirs: Step[] = [];
  /** By key, the entries with `per_worker`, and the numbers that they count up. */
  readonly perWorker: Map<string, Entry> = new Map();
  readonly counted: CountedNumber[] = [];
  /** By key, those of `start`, with `per_worker` applied. */
  readonly settled: Map<string, Settled>;
  readonly builtinsUsed: Set<string> = new Set();
  readonly unsetNames: UnsetNames = new UnsetNames();
  readonly standIns: StandIns = new StandIns();
  /** One copy of each name that was looked up, for all the steps that list it. */
  private readonly lookedUp = new Map<string, string>();
  private readonly env: Environment | undefined;
  private presentKeys: Set<string> | undefined;
  private totalSize = 0;

  /** `env` is the real environment, if `start` is a view of that. */
  constructor(start: Start, key: (name: string) => string, env?: Environment) {
    this.env = env;
    this.start = start;
    this.key = key;
    this.settled = new Map(start.settled);
    this.secrets = new NameSet(key, []);
  }

  get(name: string): Value | undefined {
    const key = this.key(name);
    const known = this.settled.get(key) ?? this.changed.get(key);
    return known ? known.value : this.start.inherited.get(name);
  }

  names(): string[] {
    const names = this.start.inherited.names().filter((name) => !this.changed.has(this.key(name)));
    for (const step of this.changed.values()) if (step.value) names.push(step.name);
    return names;
  }

  /** Whether the config or the name makes a value secret. Without the value, whether they may. */
  isSecret(name: string, text?: string): boolean {
    return this.secrets.has(name) || (text === undefined ? looksSecret(name) : isSecretByName(name, text));
  }

  /** Takes on what a config or a `.env.toml` says of names, apart from their values. */
  mark({ secrets, mayLeak, perWorker, guards, entries }: Config): void {
    for (const guard of guards) this.guards.push(guard);
    for (const name of secrets) this.secrets.add(name);
    for (const name of mayLeak) this.mayLeak.push(name);
    for (const entry of perWorker) this.perWorker.set(this.key(entry.name), entry);
    for (const merged of entries) {
      const { entry } = merged;
      if (entry.operation === "unset") this.unsets.push(namesOf(merged));
      else if (entry.required !== undefined) this.kept.add(entry.name);
    }
  }

  /** What a reference in a file of the folder `root` sees. */
  lookup({ name, operator }: Reference, root: string): Value | undefined {
    const key = this.key(name);
    if (key === "TESTENV_ROOT") return { text: root };
    const builtin = this.builtin(key);
    if (builtin) {
      this.builtinsUsed.add(key);
      return builtin;
    }
    // "pa$sword" must not ask Deno for "sword".
    if (operator === "keep" && !this.changed.has(key) && !this.start.inherited.allows(name)) return undefined;
    this.standIns.refuse(key);
    const value = this.get(name);
    // A bare name that is not set may be a piece of a password.
    if (value || operator !== "keep") this.referred.set(name, this.referred.get(name) || !this.changed.has(key));
    return value && !value.secret && this.isSecret(name, value.text) ? { ...value, secret: true } : value;
  }

  /** Sets a variable to an entry's text, expanded. */
  assign(entry: Pick<Entry, "name" | "text" | "origin" | "root">): void {
    const { name, text, origin } = entry;
    const isTemplate = typeof text !== "string";
    if (isTemplate && this.isSettled(name)) return this.put(name, this.get(name), origin);

    const { value, reads } = isTemplate ? this.expanded(entry, text) : { value: { text }, reads: undefined };
    const size = sizeOf(value.text);
    this.totalSize += size;
    checkValueSize(size, name, origin);
    checkTotalSize(this.totalSize, origin);
    this.put(name, value, origin, reads);
    this.unsetNames.noteSet(name, origin.file, origin.line);
  }

  /** `undefined` unsets. */
  put(name: string, value: Value | undefined, origin: Origin, reads?: readonly string[]): void {
    const key = this.key(name);
    // On Windows a variable keeps the spelling that it got first.
    const spelling = this.changed.get(key)?.name ?? name;
    const step: Step = { type: value ? "set" : "unset", name: spelling, value, origin, reads };
    this.steps.push(step);
    this.changed.set(key, step);
    this.standIns.delete(key);
    if (this.changed.size <= MAX_VARIABLES + this.dropped.size) return;
    throw new TestEnvError(
      `Cannot set ${quote(name)}: that is past the limit of 10,000 variables. Keep bulk data in a file.`,
      origin,
    );
  }

  /** For `per_worker`, which changes a settled value too. */
  putOwnValue(name: string, value: Value, origin: Origin): void {
    const key = this.key(name);
    const settled = this.settled.get(key);
    if (settled) this.settled.set(key, { ...settled, value });
    this.put(name, value, origin, [name]);
    this.changed.get(key)!.isPerWorker = true;
  }

  get meeting(): Meeting | undefined {
    return firstMeeting(this.counted);
  }

  drop(name: string, origin: Origin): void {
    this.dropped.add(this.key(name));
    this.put(name, undefined, origin);
  }

  /** Notes that a variable keeps its value, if it has one, and tells whether it has. */
  skipIfSet(name: string, origin: Origin): boolean {
    const value = this.get(name);
    if (!value) return false;
    this.steps.push({ type: "skip", name, value, origin });
    this.kept.add(name);
    return true;
  }

  /** Whether the variable had a value before any env file, which `env_files_skip_if_set` keeps. */
  isInherited(name: string): boolean {
    if (this.dropped.has(this.key(name)) || this.isSettled(name)) return false;
    return this.start.inherited.get(name) !== undefined;
  }

  isSettled(name: string): boolean {
    return this.settled.has(this.key(name));
  }

  /** Fills in an entry's template, and tells which names it looked up. */
  private expanded(
    entry: Pick<Entry, "name" | "origin" | "root">,
    parts: readonly Part[],
  ): { value: Value; reads: string[] } {
    const reads = new Set<string>();
    const known = (): string[] => this.start.inherited.allows() ? this.names() : [];
    const value = expand(parts, entry, {
      lookup: (reference) => {
        if (this.isOneOfTooMany(reference.name)) return undefined;
        reads.add(this.sharedCopy(reference.name));
        return this.lookup(reference, entry.root);
      },
      onUnset: this.unsetNames.listenerFor(entry, parts, (name) => this.isSecret(name), known),
    });
    const uses = value.uses!.map((used) => this.sharedCopy(used));
    return { value: { ...value, uses }, reads: [...reads] };
  }

  private sharedCopy(name: string): string {
    if (!this.lookedUp.has(name)) this.lookedUp.set(name, name);
    return this.lookedUp.get(name)!;
  }

  /** Each name that is looked up is recorded. Where there are very many, those that are not set are passed over. */
  private isOneOfTooMany(name: string): boolean {
    const { env, lookedUp } = this;
    if (!env || lookedUp.size < MAX_VARIABLES || lookedUp.has(name)) return false;
    const key = this.key(name);
    if (key.startsWith("TESTENV_") || this.changed.has(key) || this.isSettled(name)) return false;
    if (!this.presentKeys && !env.allows()) return false;
    this.presentKeys ??= new Set([...env.names(), ...this.start.inherited.names()].map(this.key));
    return !this.presentKeys.has(key);
  }

  private builtin(key: string): Value | undefined {
    const { profile, workerId, runId, packageFolder } = this.start;
    if (key === "TESTENV_PACKAGE" && packageFolder !== undefined) return { text: packageFolder };
    if (key === "TESTENV_PROFILE") return { text: profile };
    if (key === "TESTENV_WORKER_ID") return { text: workerId, workerIdAt: [{ at: 0 }] };
    // An env file can give the run its id, as the shell can.
    if (key === "TESTENV_RUN_ID" && runId !== undefined) return this.changed.get(key)?.value ?? { text: runId };
    return undefined;
  }
}
