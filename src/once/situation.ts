import type { Changes, Host } from "../host/host.ts";
import type { RunnerOption } from "../load/inherited.ts";
import type { Surroundings } from "../load/load.ts";
import type { Note } from "./note.ts";
import type { Run } from "./run.ts";

/** What a setup knows of the runner that it is in. */
export interface Situation extends Pick<Surroundings, "spared" | "searchesAgain"> {
  readonly run: Run;
  readonly workerId: number;
  /** What the runner's own config sets for tests. */
  readonly option?: RunnerOption;
  /** A plugin has already taken back what another loader did against the note's config. */
  readonly isLoaderTamed?: boolean;
  /** Test files take turns in this environment, so what has changed since the last one is a leak. */
  readonly followsOtherFiles?: boolean;
  /** Variables that the runner sets in its workers, whatever they were. That is nobody's wish either. */
  readonly overwrites?: readonly string[];
  /** Called before a stream is read. It throws when this process must not read one. */
  beforeStream?(path: string): void;
}

/** What there is to write to the environment, the note included. */
export interface Plan {
  readonly note: Note;
  readonly changes: Changes;
}

/** Whether a change since the note is an earlier test file's leak, and not someone's wish. */
export function resetsChanges(host: Host, note: Note, situation: Situation): boolean {
  return situation.followsOtherFiles === true && note.pid === host.pid;
}

/** With no test file to go by, a setup follows the `testenv --` that it is in. */
export function searchStart(host: Host, note: Note | undefined, from: string | undefined): string {
  return from ?? (note?.cwd === host.cwd() ? note.from : ".");
}
