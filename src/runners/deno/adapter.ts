import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { joinListeners } from "../../lifecycle/lifecycle.ts";
import { agree } from "../../run/agree.ts";
import { parseRun, type Run, RUN_VARIABLE, startRun } from "../../run/run.ts";
import { sharedIdWarning } from "../../run/worker_slots.ts";
import { createContext, type DetectedRunner, type Session } from "../adapter.ts";
import { stopOnBadInput } from "../stop.ts";
import { onCrashWhileLoading } from "./crash.ts";
import { isDenoTest } from "./is_test.ts";
import { namesInConfig, saveForNextFile } from "./next_file.ts";
import { areOtherFilesRunning, RUNNING_VARIABLE, RunningFile } from "./running_file.ts";
import { reportTests } from "./tests.ts";

const SHARED_ID = sharedIdWarning("Deno gives no worker ids", "Drop --parallel.");

/** No code of ours outlasts a test file, so no main process cleans up. The files agree on their run through the environment. */
function sharedRun(host: Host): Run {
  const proposal: Run = { ...startRun(host), mainCleansUp: false };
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
  const { host, context, state } = session;
  const mayLook = permissionCheck(session);
  const events = joinListeners([session.events], (step) => mayLook() ? step() : undefined);
  const restoreForNextFile = saveForNextFile(host, state);

  function isShared(): boolean {
    const hasCompany = running.markAndLook() === "shared";
    if (hasCompany && state.rules.usesWorkerId) session.warn(SHARED_ID);
    return hasCompany;
  }

  function endFile(): Error | undefined {
    session.events.lastFileEnded?.();
    if (!mayLook()) return undefined;
    const wasAlone = running.leave();
    const error = events.fileEnded?.({
      path: context.testFile,
      sharedWith: wasAlone ? "later files" : "running files",
    });
    if (wasAlone) restoreForNextFile();
    return error;
  }

  isShared();
  followTimeZone(session);
  host.onExit(() => {
    const error = endFile();
    if (error) throw error;
  });
  const stopWaitingForCrash = onCrashWhileLoading(endFile);
  // This event comes between the file and its first hook.
  addEventListener("load", () => {
    stopWaitingForCrash();
    // Two files that start in the same instant may have missed each other so far.
    if (mayLook()) stopOnBadInput(host, context, isShared);
    events.fileLoaded?.();
  });
  reportTests(host, events, isShared);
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
