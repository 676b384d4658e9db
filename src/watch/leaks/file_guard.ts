// The leak guard for whole files, where they share a process. It knows no runner either.
import { fileLeakError } from "./messages.ts";
import type { SavedLook, WatchedEnv } from "./watched_env.ts";

export class FileGuard {
  private readonly env: WatchedEnv;
  private readonly isFatal: boolean;
  /** What each file starts from. */
  private start: SavedLook;

  constructor(env: WatchedEnv, isFatal: boolean) {
    this.env = env;
    this.isFatal = isFatal;
    this.start = env.save();
  }

  /** Takes the environment as it is now for the one that each file starts from, as after the user's own setup files. */
  startHere(): void {
    this.start = this.env.save();
  }

  /** What changes until the result is called is no file's doing, and stays. */
  excuse(): () => void {
    return this.env.excuse(() => [this.start]);
  }

  /** For after a file's last hook. It puts back what the file left, and gives the error that the run must fail with. */
  endFile(shownName: string): Error | undefined {
    const { env, start } = this;
    const after = env.look();
    const names = env.changedNames(start, after);
    env.putBackAll(start, names.length > 0);
    // A copy with the same values does the next file no harm.
    const isReplaced = after.object !== start.object && names.length > 0;
    return this.isFatal ? fileLeakError({ names, before: start, after, isReplaced }, shownName) : undefined;
  }
}
