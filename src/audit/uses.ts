// Sorts the uses that were logged into the reads that count, and those that hide other reads.
import type { NameSet } from "../base/name_set.ts";
import type { SourcePlace, UseLine } from "./log.ts";

/** One place that reads this many of the system's variables, with PATH among them, is going through all there are. */
const LOOP_SIZE = 4;

const TEST_FILE = /(test|spec)[^\\/]*$|[\\/](tests?|__tests__)[\\/]/;

/** What `process.env[name]` is given by mistake, and what code asks any object for. */
const NO_VARIABLES = ["undefined", "null", "NaN", "true", "false", "then", "toJSON"];

export interface Uses {
  /** The project's own come first, and then in the order of their places. */
  readonly reads: UseLine[];
  /** The first copy or listing of the whole environment, and the first child process, thread and unseen use. */
  readonly wholes: UseLine[];
  /** Whether a read is only a test file's look at a variable that it writes, to put it back later. */
  isOnlySaved(read: UseLine): boolean;
}

function placeKey({ place }: UseLine): string {
  return `${place?.file}:${place?.line}`;
}

/** A use with no place comes last. */
function byPlace(a: SourcePlace | undefined, b: SourcePlace | undefined): number {
  if (!a || !b) return Number(!a) - Number(!b);
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return (a.line ?? 0) - (b.line ?? 0);
}

function byImportance(a: UseLine, b: UseLine): number {
  const byOwner = Number(a.by !== "project") - Number(b.by !== "project");
  return byOwner || byPlace(a.place, b.place);
}

function couldBeVariable({ name, source }: UseLine): boolean {
  return source !== "unset" || (/^[A-Za-z_][\w.-]*$/.test(name) && !NO_VARIABLES.includes(name));
}

function placesOfLoops(reads: UseLine[], systems: NameSet): Set<string> {
  const namesByPlace = new Map<string, Set<string>>();
  for (const read of reads.filter(({ name, place }) => place && systems.has(name))) {
    const names = namesByPlace.get(placeKey(read)) ?? new Set();
    namesByPlace.set(placeKey(read), names.add(read.name));
  }
  const loops = [...namesByPlace].filter(([, names]) => names.has("PATH") && names.size >= LOOP_SIZE);
  return new Set(loops.map(([place]) => place));
}

/** `systems` are the variables that the system sets for itself. */
export function sortUses(all: UseLine[], systems: NameSet): Uses {
  const uses = all.toSorted(byImportance);
  const reads = uses.filter((use) => use.kind === "read" && couldBeVariable(use));
  const loops = placesOfLoops(reads, systems);
  const isInLoop = (use: UseLine): boolean => use.kind === "read" && !use.isInSchema && loops.has(placeKey(use));
  const copy = uses.find((use) => use.kind === "copy" || isInLoop(use));
  const firstOf = (wanted: UseLine["kind"]): UseLine | undefined => uses.find(({ kind }) => kind === wanted);

  const nameInFile = ({ name, place }: UseLine): string => `${name} ${place?.file}`;
  const written = new Set(uses.filter(({ kind }) => kind === "write").map(nameInFile));
  return {
    reads: reads.filter((read) => !isInLoop(read)),
    wholes: [copy ?? firstOf("list"), firstOf("spawn"), firstOf("thread"), firstOf("unseen")].filter((each) =>
      each !== undefined
    ),
    isOnlySaved: (read) => written.has(nameInFile(read)) && TEST_FILE.test(read.place?.file ?? ""),
  };
}
