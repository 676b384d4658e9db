import { currentHost } from "../../host/current.ts";
import { TempDirs, type WorkerFolders } from "../../run/temp_dirs.ts";

/**
 * Makes a worker's folders. Where the run has nobody to remove them at its end, it gives them, and lets go of them when
 * the process exits. That listener outlives Jest's sandbox and must hold on to nothing of it. So the npm package loads
 * this part outside the sandbox, and it takes its `WorkerFolders` as JSON.
 */
export function makeTempDirs(json: string): TempDirs | undefined {
  const host = currentHost();
  const folders: WorkerFolders = JSON.parse(json);
  const tempDirs = new TempDirs(host, folders);
  tempDirs.hold();
  if (folders.run.isAttended) return undefined;
  host.onExit(() => tempDirs.release());
  return tempDirs;
}
