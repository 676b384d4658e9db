import { TestEnvError } from "../../base/error.ts";
import { CONFIG_FILES } from "../../config/config_format.ts";
import { currentHost } from "../../host/current.ts";
import { pathsFor } from "../../host/paths.ts";
import type { Note } from "../../once/note.ts";
import { RUN_ID } from "../../once/run.ts";
import { STREAM_READ_VARIABLE } from "../../once/streams.ts";
import { namesThatDiffer } from "../../watch/leak_guard.ts";
import type { Place } from "../runner.ts";

export interface FileWatcher {
  add(paths: string[]): void;
  on(event: "add" | "change" | "unlink", listener: (path: string) => void): void;
  emit(event: "change", path: string): void;
}

/** A load in the main process, which can be done again from the environment as it was before. */
export class MainLoad {
  note: Note;
  private readonly load: (place: Place) => Note;
  /** For each variable that the load changed, the values before and after. */
  private changed: [name: string, before: string | undefined, after: string | undefined][] = [];

  constructor(load: (place: Place) => Note) {
    this.load = load;
    this.note = this.apply({});
  }

  /** After bad input the last load stays, and each test file reports what is wrong. */
  again(): void {
    const { env } = currentHost();
    // A stream cannot be read again, and what a global setup has changed stands.
    const ours = env.get(STREAM_READ_VARIABLE)
      ? []
      : this.changed.filter(([name, , after]) => name !== RUN_ID && env.get(name) === after);
    for (const [name, before] of ours) env.set(name, before);
    try {
      const { run } = this.note;
      this.note = this.apply({ goesOn: true, run: () => run });
    } catch (error) {
      if (!(error instanceof TestEnvError)) throw error;
      for (const [name, , after] of ours) env.set(name, after);
    }
  }

  private apply(place: Place): Note {
    const { env } = currentHost(), before = env.snapshot(), note = this.load(place), after = env.snapshot();
    this.changed = namesThatDiffer(before, after).map((name) => [name, before[name], after[name]]);
    return note;
  }
}

/** Calls `onEdit` when a config or an env file changes: one that the load read, or one that a nearer config may. */
export function watchInputs(watcher: FileWatcher, main: MainLoad, onEdit: () => void): void {
  const paths = pathsFor(currentHost().platform);
  const inputs = (): string[] =>
    [main.note.rules.configPath ?? [], main.note.grounds?.files.map(([path]) => path) ?? []].flat(2);
  watcher.add(inputs());
  for (const event of ["add", "change", "unlink"] as const) {
    watcher.on(event, (path) => {
      const name = paths.basename(path), isEnvFile = name.startsWith(".env") || name.endsWith(".env");
      if (!isEnvFile && !CONFIG_FILES.includes(name) && !inputs().includes(paths.resolve(main.note.cwd, path))) return;
      main.again();
      watcher.add(inputs());
      onEdit();
    });
  }
}
