import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { agree } from "../../run/agree.ts";
import { parseRun, type Run, RUN_VARIABLE, startRun } from "../../run/run.ts";
import { sharedIdWarning } from "../../run/worker_slots.ts";
import { STANDS_DOWN } from "../../watch/leaks/messages.ts";
import { createContext, type DetectedRunner, type Session } from "../adapter.ts";
import { showPath } from "../show_path.ts";
import { isDenoTest } from "./is_test.ts";
import { guardTests } from "./leaks.ts";
import { namesInConfig, saveForNextFile } from "./next_file.ts";
import { areOtherFilesRunning, RUNNING_VARIABLE, RunningFile } from "./running_file.ts";

/** No code of ours outlasts a test file, so the run is not attended. Its files agree on it through the environment. */
function sharedRun(host: Host): Run {
  const proposal: Run = { ...startRun(host), isAttended: false };
  return parseRun(agree(host, RUN_VARIABLE, JSON.stringify(proposal)));
}

/** Makes the function that tells whether our hooks may still use the environment. A test can revoke the permission. */
function permissionCheck({ host, state }: Session): () => boolean {
  if (host.env.allows()) return () => host.env.allows();
  const names = [RUNNING_VARIABLE, ...namesInConfig(host, state)];
  return () => names.every((name) => host.env.allows(name));
}

/** Each file has a clock of its own, which learns of a time zone only when that file sets it. */
function followTimeZone({ host, state }: Session): void {
  if (state.variables.some(({ name }) => name === "TZ")) host.env.set("TZ", host.env.get("TZ"));
}

function attach(session: Session, running: RunningFile): void {
  const { host, state, leakGuard, fileGuard, checkFile, tempDirs } = session;
  const mayLook = permissionCheck(session);
  const restoreForNextFile = saveForNextFile(host, state);

  let hasWarned = false;
  const isShared = (): boolean => running.markAndLook() === "shared";
  function warnIfShared(): void {
    if (!isShared() || hasWarned) return;
    hasWarned = true;
    if (state.rules.usesWorkerId) session.warn(sharedIdWarning("Deno gives no worker ids", "Drop --parallel."));
    if (fileGuard) session.warn(STANDS_DOWN);
    else leakGuard?.standDown();
  }

  /** It gives the error for what the file has leaked. */
  function endFile(): Error | undefined {
    tempDirs?.release();
    const wasAlone = mayLook() && running.leave();
    if (!wasAlone) return undefined;
    const error = fileGuard?.endFile(showPath(host, session.context.testFile));
    restoreForNextFile();
    return error;
  }

  warnIfShared();
  followTimeZone(session);
  host.onExit(() => {
    const error = endFile();
    if (!error) return;
    // Deno 2.4 fails the file for what is thrown here, but shows it as "null".
    host.print("stderr", `${error.message}\n`);
    throw error;
  });
  // A file that throws while it loads gets no "unload".
  addEventListener("unhandledrejection", endFile);
  // This event comes between the file and its first hook.
  addEventListener("load", () => {
    removeEventListener("unhandledrejection", endFile);
    if (mayLook()) checkFile?.();
  });

  if (!Deno.test.beforeEach) {
    if (leakGuard) session.warnOfLoss("leakGuard", "Deno");
    return;
  }
  Deno.test.beforeEach(() => {
    if (mayLook()) warnIfShared();
  });
  if (leakGuard) guardTests(host, leakGuard, { mayLook, isShared });
}

export function detectDeno(host: Host): DetectedRunner | undefined {
  if (!isDenoTest()) return undefined;
  const paths = pathsFor(host.platform);
  const testFile = Deno.mainModule?.startsWith("file:") ? paths.fromFileUrl(Deno.mainModule) : undefined;
  let running: RunningFile;
  return {
    context: createContext(host, {
      run: sharedRun(host),
      testFile,
      searchFolder: testFile && paths.dirname(testFile),
      joinsRunningFiles: areOtherFilesRunning(host),
    }),
    beforeWrite({ rules }) {
      running = new RunningFile(host, rules.configPath);
      running.markAndLook();
    },
    attach: (session) => attach(session, running),
  };
}
