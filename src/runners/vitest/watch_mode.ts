import type { AppliedState } from "../../apply/state.ts";
import { TestEnvError } from "../../base/error.ts";
import { CONFIG_FILES } from "../../config/file_names.ts";
import { currentHost } from "../../host/current.ts";
import { pathsFor } from "../../host/paths.ts";
import { namesThatDiffer, type Snapshot } from "../../host/snapshot.ts";
import type { RunnerContext } from "../../run/context.ts";
import { RUN_VARIABLE } from "../../run/run.ts";
import { RUN_ID } from "../../run/run_id.ts";
import { STREAM_READ_VARIABLE } from "../../run/streams.ts";
import { applyInMainProcess } from "../main_process.ts";

export interface FileWatcher {
  add(paths: string[]): void;
  on(event: "add" | "change" | "unlink", listener: (path: string) => void): void;
  emit(event: "change", path: string): void;
}

/** A load in the main process. It keeps the originals in memory, secrets too, so it can be done again after an edit. */
export class MainLoad {
  state!: AppliedState;
  private beforeLoad!: Snapshot;
  /** The environment as the last load left it. */
  applied!: Snapshot;
  private readonly context: Partial<RunnerContext>;

  constructor(context: Partial<RunnerContext>) {
    this.context = context;
    this.apply(context);
  }

  /** After bad input the last load stays, and each test file reports what is wrong. */
  again(): void {
    const { env } = currentHost();
    const now = env.snapshot();
    const setSince = namesThatDiffer(this.applied, now);
    // A stream cannot be read again, so its values stay, and the applied state does the undoing.
    const changed = env.get(STREAM_READ_VARIABLE) ? [] : namesThatDiffer(this.beforeLoad, now);
    const undone = changed.filter((name) => name !== RUN_ID && name !== RUN_VARIABLE);
    for (const name of undone) env.set(name, this.beforeLoad[name]);
    try {
      this.apply({ ...this.context, throwsOnError: true });
    } catch (error) {
      if (!(error instanceof TestEnvError)) throw error;
      for (const name of undone) env.set(name, now[name]);
    }
    // What a global setup has set comes after the load, as it did the first time.
    for (const name of setSince) env.set(name, now[name]);
  }

  private apply(context: Partial<RunnerContext>): void {
    const { env } = currentHost();
    const beforeLoad = env.snapshot();
    this.state = applyInMainProcess(context);
    this.beforeLoad = beforeLoad;
    this.applied = env.snapshot();
  }
}

/** Calls `onEdit` when a config or an env file changes: one that the load read, or one that a nearer config may. */
export function watchInputs(watcher: FileWatcher, main: MainLoad, onEdit: () => void): void {
  const paths = pathsFor(currentHost().platform);
  const inputs = (): string[] => main.state.inputs.files.map(({ path }) => path);

  function onChange(path: string): void {
    const name = paths.basename(path);
    const mayBeInput = name.startsWith(".env") || name.endsWith(".env") || CONFIG_FILES.includes(name);
    if (!mayBeInput && !inputs().includes(paths.resolve(main.state.cwd, path))) return;
    main.again();
    watcher.add(inputs());
    onEdit();
  }

  watcher.add(inputs());
  for (const event of ["add", "change", "unlink"] as const) watcher.on(event, onChange);
}
