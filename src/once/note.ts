import type { Origin } from "../base/error.ts";
import { unicodeEscape } from "../base/text.ts";
import type { Guard, Leaks } from "../config/types.ts";
import type { Host } from "../host/host.ts";
import { sleep } from "../host/io.ts";
import { isShowable } from "../load/guards.ts";
import { markWorkerIds } from "./marks.ts";
import type { Run } from "./run.ts";

/**
 * What a run leaves in the environment, so that the next one can start from where this one did. It holds no secret, no
 * piped value, and no value that `inherit` or a pattern dropped.
 */
export interface Note {
  readonly version: 2;
  /** A checksum of the config and the flags. */
  readonly config: number;
  readonly pid: number;
  readonly run: Run;
  readonly cwd: string;
  /** The names that `--set` gave. Their values are in the environment. */
  readonly set: string[];
  /** Where the search started. */
  readonly from: string;
  readonly workerId: number;
  readonly variables: VariableNote[];
  readonly sources: [source: string, variables: SourceNote[]][];
  /** Checksums of what has been printed. */
  readonly shown: number[];
  readonly rules: Rules;
  /** All else that the result rests on. Without this, a later run must work the result out again. */
  readonly grounds?: {
    /** The variables that were read and not changed. */
    readonly reads: [name: string, checksum: number][];
    readonly files: [path: string, stamp: string][];
    /** A pattern or `inherit` looked through all names. */
    readonly scans: boolean;
  };
}

/** What a runner's hooks need to know of the config. */
export interface Rules {
  readonly configPath: string | undefined;
  /** The config was named, and so is that of every test file. */
  readonly isNamed: boolean;
  readonly leaks: Leaks;
  readonly usesWorkerId: boolean;
  /** The names and patterns of the entries that unset, of `inherit`, and of those that may leak. */
  readonly unsets: string[];
  readonly inherit?: string[];
  readonly mayLeak: string[];
  readonly secrets: string[];
  readonly guards: Guard[];
  /** The variables that get a new folder. */
  readonly tempDirs: { readonly name: string; readonly origin: Origin }[];
}

/**
 * `original` is `null` for unset and `false` for a value that cannot be written down. `applied` is a checksum of the
 * value that the run left, with the worker's id marked, or `FOREIGN`. `gaps` are the lengths of the text before each worker id in that value.
 */
export type VariableNote = [name: string, original: string | null | false, applied: number, gaps?: number[]];

/** A variable that a stream set. `intact` means that nothing replaced it, so the environment has the stream's value. */
export type SourceNote = [name: string, intact: 0 | 1, secret: 0 | 1];

/** Someone else changed the variable after it was applied, and their value stands. */
export const FOREIGN = -1;

export const NOTE_VARIABLE = "TESTENV_STATE";
/** Windows holds no more than 32,767 characters in a variable. */
const CHUNK_LENGTH = 30_000;

/** What the note's variable holds while a thread of this process is writing the environment. */
export function busyMark(host: Host): string {
  return `busy ${host.pid}`;
}

/** How many variables a note's head says that it has. The bound is for a head that is not ours. */
function chunkCount(head: string | undefined): number {
  return head ? Math.min(parseInt(head, 10) || 0, 10_000) : 0;
}

/** What a variable holds, with the worker's id marked. */
export function markedValue(text: string | undefined, [, , , gaps]: VariableNote, note: Note): string | undefined {
  return gaps && text ? markWorkerIds(text, gaps, note.workerId) : text;
}

function readNote(host: Host, head: string): Note | undefined {
  let text = head.slice(head.indexOf(" ") + 1);
  for (let chunk = 2; chunk <= chunkCount(head); chunk++) text += host.env.get(`${NOTE_VARIABLE}_${chunk}`);
  try {
    const note: Note = JSON.parse(text);
    return note.version === 2 && [note.variables, note.set, note.sources, note.shown].every(Array.isArray)
      ? note
      : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Calls `use` with the note in the environment. Another thread marks the note before it changes anything, so if the
 * note is the same afterwards, all that `use` read is sound. Otherwise it is called again.
 */
export function withNote<T>(host: Host, use: (note: Note | undefined) => T): T {
  for (let waited = 0;; waited++) {
    const head = host.env.get(NOTE_VARIABLE);
    if (head === busyMark(host) && waited < 10_000) {
      sleep(1);
      continue;
    }
    try {
      const result = use(head ? readNote(host, head) : undefined);
      if (host.env.get(NOTE_VARIABLE) === head) return result;
    } catch (error) {
      if (host.env.get(NOTE_VARIABLE) === head) throw error;
    }
  }
}

/** Adds the note's variables to `changes`, the first one last, and removes those that an older note had beyond them. */
export function addNote(changes: Map<string, string | undefined>, note: Note, { env }: Host): void {
  changes.set("TESTENV_WORKER_ID", `${note.workerId}`);
  // Such a guard may be a whole secret, so a later run has to read it from the config.
  if (!note.rules.guards.every(isShowable)) {
    note = { ...note, rules: { ...note.rules, guards: [] }, grounds: undefined };
  }
  let text = JSON.stringify(note);
  // In ASCII, a cut never splits a character.
  if (text.length > CHUNK_LENGTH) text = text.replace(/[\u0080-\uffff]/g, unicodeEscape);
  const count = Math.ceil(text.length / CHUNK_LENGTH);
  for (let chunk = Math.max(count, chunkCount(env.get(NOTE_VARIABLE))); chunk >= 2; chunk--) {
    changes.set(`${NOTE_VARIABLE}_${chunk}`, text.slice((chunk - 1) * CHUNK_LENGTH, chunk * CHUNK_LENGTH) || undefined);
  }
  changes.delete(NOTE_VARIABLE);
  changes.set(NOTE_VARIABLE, `${count} ${text.slice(0, CHUNK_LENGTH)}`);
}
