import { isSecretValue } from "../base/secrets.ts";
import { loadedByModules, scopeClaims } from "../host/autoload.ts";
import { type Host, nameKey } from "../host/host.ts";
import { unwatched, type Watcher } from "../host/watcher.ts";
import { currentLayer, isIsolated, layers } from "../scopes/layer.ts";
import type { Caller } from "./caller.ts";
import type { AuditLine, SourcePlace, UseLine } from "./log.ts";
import { namesInSchemas } from "./schema_reads.ts";

const ALWAYS_LOOKED_INTO = 64;

/** A stack takes some 50 µs, so a name that is read very often is looked into ever more seldom. */
function isWorthALook(count: number): boolean {
  const isPowerOfTwo = (count & (count - 1)) === 0;
  return count <= ALWAYS_LOOKED_INTO || isPowerOfTwo;
}

/** After this many reads in a row from one line of the project, with no pause, the rest of them tell nothing new. */
const TIGHT_LOOP = 8;
/** So many reads may follow the order of a listing and still be no copy. */
const MOST_BY_CHANCE = 3;

type Use = Omit<UseLine, "config">;

/** The names have just been listed. A copy goes on to ask for each of them in that order, and equally often. */
interface Listing {
  readonly names: string[];
  next: number;
  /** How often the latest name has been asked for, and the one before it. Deno asks twice. */
  asks: number;
  asksBefore: number;
  /** The first reads, which may follow the order by chance. */
  readonly held: Use[];
  isCopy?: boolean;
  /** A runner's main process has listed them for itself, as it does to start a worker. Nothing of that counts. */
  isRunners?: boolean;
}

export interface Recording {
  readonly config: string;
  readonly log: (line: AuditLine) => void;
  readonly caller: (isProjects?: boolean) => Caller;
  /** This process runs no test, and only what the project's own code reads there counts. */
  readonly isMain: boolean;
  /** What the runner has set for tests, by itself or by its own option. */
  readonly setByRunner: readonly string[];
  readonly setByConfig: readonly string[];
}

/** Turns what a view sees into the lines of an audit. It is made once the setup has left its environment. */
export class Recorder implements Watcher {
  private readonly host: Host;
  private readonly recording: Recording;
  private readonly key: (name: string) => string;
  private readonly atStart: Map<string, string | undefined>;
  private readonly reads = new Map<string, number>();
  private readonly writes = new Map<string, number>();
  /** The names whose value, or lack of one, is a test's own doing. */
  private readonly own = new Set<string>();
  /** The files that have been searched for schemas. */
  private readonly searched = new Set<string>();
  private listed: Listing | undefined;
  private copies = 0;
  private listings = 0;
  private latestRead: Use | undefined;
  private streak = { name: "", text: "", length: 0 };

  constructor(host: Host, recording: Recording) {
    this.host = host;
    this.recording = recording;
    this.key = nameKey(host.platform);
    this.atStart = new Map(Object.entries(host.env.snapshot()).map(([name, value]) => [this.key(name), value]));
  }

  read(name: string, isProjects?: boolean): void {
    if (this.listed && !isProjects && this.isPartOfCopy(name)) return;
    if (this.streak.length >= TIGHT_LOOP && name === this.streak.name) return;
    const count = (this.reads.get(name) ?? 0) + 1;
    this.reads.set(name, count);
    if (!isWorthALook(count) || name in Object.prototype) return;
    for (const use of this.describeRead(name, isProjects)) {
      this.log(use);
      this.latestRead = use;
      const text = JSON.stringify(use);
      if (text === this.streak.text && this.streak.length > 0) this.streak.length++;
      else if (use.by === "project") this.startStreak(name, text);
    }
  }

  probe(name: string): void {
    if (this.listed?.names.includes(name) || (this.reads.get(name) ?? 0) > ALWAYS_LOOKED_INTO) return;
    // A loader such as dotenv asks this of every name in its file, and uses none.
    if (unwatched(() => this.recording.caller().by) === "project") this.read(name);
  }

  list(names: string[]): void {
    const listed: Listing = { names, next: 0, asks: 0, asksBefore: 0, held: [] };
    this.listed = listed;
    this.listings++;
    if (isWorthALook(this.listings)) unwatched(() => this.logListing(listed));
    Promise.resolve().then(() => {
      if (this.listed === listed) this.listed = undefined;
      if (!listed.isCopy && listed.next <= MOST_BY_CHANCE) listed.held.forEach(this.log, this);
    });
  }

  copy(names: string[]): void {
    // Under Deno, this is also how the names are listed.
    this.list(names);
    if (!/ownKeys/.test(unwatched(() => new Error().stack) ?? "")) this.logWhole("copy");
  }

  spawn(maybe?: boolean): void {
    this.logWhole(maybe ? undefined : "spawn");
  }

  write(name: string, value: string | undefined): void {
    const key = this.key(name);
    const count = (this.writes.get(name) ?? 0) + 1;
    this.streak.length = 0;
    if (currentLayer() !== layers.ofFile) return;
    this.writes.set(name, count);
    // Putting back what was there ends the test's claim, unless nothing else had been there since.
    const isBack = value === this.atStart.get(key) && value !== this.host.env.get(name);
    const caller = isWorthALook(count) ? unwatched(this.recording.caller) : undefined;
    if (this.writesWhatItRead(name, value, caller?.place)) return;
    const isNewValue = !this.atStart.has(key) || (value !== undefined && value !== this.atStart.get(key));
    const mayBeLoaded = caller?.isInDependency && isNewValue;
    if (isBack || mayBeLoaded) this.own.delete(key);
    else this.own.add(key);
    if (caller?.by === "project") this.log({ kind: "write", name, by: "project", place: caller.place });
  }

  /** A worker thread is being started. It has an environment of its own. */
  thread(): void {
    const { place, hasProjectPlace } = unwatched(this.recording.caller);
    if (hasProjectPlace) this.log({ kind: "thread", name: "", by: "project", place });
  }

  /** After `process.env.A = process.env.A || "default"`, the shell's value is still the shell's. */
  private writesWhatItRead(name: string, value: string | undefined, place: SourcePlace | undefined): boolean {
    const read = this.latestRead;
    if (!place || read?.name !== name || value === undefined) return false;
    const isSameLine = read.place?.file === place.file && read.place.line === place.line;
    return isSameLine && value === this.host.env.get(name);
  }

  /** Code can depend on the names alone. A schema that lists them may go on to read them all, its own among them. */
  private logListing(listed: Listing): void {
    const { by, place, isThroughSchema, hasProjectPlace, isInDependency } = this.recording.caller();
    listed.isRunners = this.recording.isMain && !hasProjectPlace && !isInDependency;
    if (by !== "project" || !place) return;
    if (isThroughSchema) this.logSchemaReads(place);
    else this.log({ kind: "list", name: "", by, place });
  }

  private startStreak(name: string, text: string): void {
    const streak = { name, text, length: 1 };
    this.streak = streak;
    Promise.resolve().then(() => {
      streak.length = 0;
    });
  }

  private isPartOfCopy(name: string): boolean {
    const listed = this.listed!;
    const { names } = listed;
    if (name === names[listed.next]) this.goOnToNextName(listed);
    else if (name !== names[listed.next - 1]) return false;
    listed.asks++;
    const isOver = listed.next === names.length && listed.asks >= listed.asksBefore;
    if (isOver) this.listed = undefined;
    return true;
  }

  private goOnToNextName(listed: Listing): void {
    const mayBeByChance = !listed.isRunners && listed.next < MOST_BY_CHANCE && isWorthALook(this.copies + 1);
    if (mayBeByChance) listed.held.push(...this.describeRead(listed.names[listed.next]));
    listed.next++;
    listed.asksBefore = listed.asks;
    listed.asks = 0;
    if (listed.isCopy || listed.next * 2 <= listed.names.length) return;
    listed.isCopy = true;
    if (!listed.isRunners) this.logWhole("copy");
  }

  /** With no `kind`, it is logged only if the caller turns out to be starting a process. */
  private logWhole(kind: "copy" | "spawn" | undefined): void {
    this.copies++;
    if (!isWorthALook(this.copies)) return;
    const { by, place, isSpawn, hasProjectPlace } = unwatched(this.recording.caller);
    if (isSpawn) this.log({ kind: "spawn", name: "", by: "project", place });
    if (isSpawn || !kind || by === "runner") return;
    this.log({ kind, name: "", by: "project", place });
    if (kind === "copy" && hasProjectPlace) unwatched(() => this.logSchemaReads(place!));
  }

  /** For a place that has copied the environment, perhaps for a schema. */
  private logSchemaReads(place: SourcePlace): void {
    if (this.searched.has(place.file)) return;
    this.searched.add(place.file);
    for (const name of namesInSchemas(this.host, place.file)) {
      this.log({ kind: "read", name, by: "project", ...this.sourceOf(name), isInSchema: true, place });
    }
  }

  private sourceOf(name: string): Pick<UseLine, "source" | "loadedFrom" | "isSecret"> {
    const { host } = this;
    const key = this.key(name);
    const value = host.env.get(name);
    if (this.own.has(key) || scopeClaims().has(key) || isIsolated(key)) return { source: "test" };
    if (value === undefined) return { source: "unset" };
    if (this.recording.setByRunner.includes(name)) return { source: "test" };

    const isAsAtStart = value === this.atStart.get(key);
    if (isAsAtStart && this.recording.setByConfig.includes(name)) return { source: "config" };

    const isSecret = isSecretValue(name, value);
    if (isAsAtStart) return { source: "setup", loadedFrom: host.autoloaded?.().get(name)?.path, isSecret };
    const loadedFrom = loadedByModules(host, [host.cwd()]).get(name)?.path;
    // What a dependency sets with no file behind it is its own.
    return loadedFrom ? { source: "loader", loadedFrom, isSecret } : { source: "test" };
  }

  private describeRead(name: string, isProjects?: boolean): Use[] {
    return unwatched(() => {
      const { place, hasProjectPlace, isThroughSchema, by } = this.recording.caller(isProjects);
      if (this.recording.isMain && !hasProjectPlace) return [];
      // Of the runner's reads only the name counts, which keeps a variable from being unused.
      if (by === "runner") return [{ kind: "read", name, by }];
      // Libraries such as envalid ask for this one by themselves.
      const isLibrarys = isThroughSchema && name === "NODE_ENV";
      const isInSchema = isThroughSchema && !this.listed;
      return [{ kind: "read", name, by: isLibrarys ? "dependency" : by, ...this.sourceOf(name), isInSchema, place }];
    });
  }

  private log(use: Use): void {
    this.recording.log({ ...use, config: this.recording.config });
  }
}
