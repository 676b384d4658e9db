// The leak check for whole files. A file leaks what is still changed after its last hook.
import { showPath } from "../../host/show_path.ts";
import type { EndedFile, Events, OtherCode } from "../events.ts";
import { type LeakCheck, report } from "./leak_check.ts";
import { describeFileLeak } from "./messages.ts";

export function checkFiles(check: LeakCheck, isOff: () => boolean): Events {
  const { host, env, mode } = check;
  const ignored = new WeakMap<OtherCode, () => void>();
  /** What each file starts from. */
  let start = env.save();

  function fileEnded({ path, sharedWith }: EndedFile): Error | undefined {
    if (sharedWith === "none" || isOff()) return undefined;
    const before = start;
    const after = env.look();
    const names = env.changedNames(before, after);
    if (mode === "warn") startHere();
    else env.putBackAll(before, names.length > 0);
    // A copy with the same values does the next file no harm.
    const isReplaced = after.object !== before.object && names.length > 0;
    return report(check, describeFileLeak(showPath(host, path), { names, before, after, isReplaced }));
  }

  function startHere(): void {
    start = env.save();
  }

  return {
    setupFilesEnded: startHere,
    // An earlier listener may have changed the environment for this file.
    fileStarts: startHere,
    otherCodeStarts(code) {
      if (code.owner === "the run") ignored.set(code, env.ignoreChanges(() => [start]));
    },
    otherCodeEnded: (code) => ignored.get(code)?.(),
    fileEnded,
  };
}
