import { CONFIG_FILES } from "../../config/file_names.ts";
import { currentHost } from "../../host/current.ts";
import { pathsFor } from "../../host/paths.ts";
import type { MainLoad } from "./main_load.ts";

export interface FileWatcher {
  add(paths: string[]): void;
  on(event: "add" | "change" | "unlink", listener: (path: string) => void): void;
  emit(event: "change", path: string): void;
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
