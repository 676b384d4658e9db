import { sharedState } from "../../base/shared_state.ts";
import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { joinListeners } from "../../lifecycle/lifecycle.ts";
import { agree } from "../../run/agree.ts";
import { inheritedWorkerId } from "../../run/catalog.ts";
import { parseRun, type Run, RUN_VARIABLE, startRun } from "../../run/run.ts";
import { createContext, type DetectedRunner, type Session } from "../adapter.ts";
import { onCrashWhileLoading } from "./crash.ts";
import { FileEnvironment } from "./file_env.ts";
import { isDenoTest } from "./is_test.ts";
import { namesInConfig, saveForNextFile } from "./next_file.ts";
import { reportTests } from "./tests.ts";

/** No code of ours outlasts a test file, so no main process cleans up. The files agree on their run in the environment. */
function sharedRun(host: Host): Run {
  const proposal: Run = { ...startRun(host), mainCleansUp: false };
  return parseRun(agree(host, RUN_VARIABLE, JSON.stringify(proposal)));
}

/** There is none where the files are known to take turns. Only Linux shows the flags, to a run that is allowed everything. */
function environmentOfFile(host: Host): FileEnvironment | undefined {
  const isParallel = host.proc("self/cmdline")?.split("\0").includes("--parallel");
  if (isParallel === false) return undefined;
  const file = new FileEnvironment(host, isParallel === true);
  try {
    file.beforeSetup();
  } catch (error) {
    file.end();
    throw error;
  }
  return file;
}

/** Makes the function that tells whether our hooks may still use the environment. A test can revoke the permission. */
function permissionCheck({ host, state }: Session): () => boolean {
  if (host.env.allows()) return () => host.env.allows();
  const names = namesInConfig(host, state);
  return () => names.every((name) => host.env.allows(name));
}

/** Each file has a clock of its own, which learns of a time zone only when that file sets it. */
function followTimeZone({ host, state }: Session): void {
  if (state.variables.some(({ name }) => name === "TZ")) host.env.set("TZ", host.env.get("TZ"));
}

function attach(session: Session, file: FileEnvironment | undefined): void {
  const { host, context, state } = session;
  const mayLook = permissionCheck(session);
  const events = joinListeners([session.events], (step) => mayLook() ? step() : undefined);
  followTimeZone(session);
  file?.afterSetup();
  const restoreForNextFile = saveForNextFile(host, state);

  function endFile(): Error | undefined {
    const isAlone = mayLook() && !file?.isParallel;
    const error = events.fileEnded?.({ path: context.testFile, sharedWith: isAlone ? "later files" : "none" });
    if (isAlone) restoreForNextFile();
    session.events.lastFileEnded?.();
    if (mayLook()) file?.end();
    return error;
  }

  host.onExit(() => {
    const error = endFile();
    if (error) throw error;
  });
  const stopWaitingForCrash = onCrashWhileLoading(endFile);
  // This event comes between the file and its first hook.
  addEventListener("load", () => {
    stopWaitingForCrash();
    events.fileLoaded?.();
  });
  reportTests(host, events);
}

export function detectDeno(host: Host): DetectedRunner | undefined {
  if (!isDenoTest()) return undefined;
  const paths = pathsFor(host.platform);
  const testFile = Deno.mainModule?.startsWith("file:") ? paths.fromFileUrl(Deno.mainModule) : undefined;
  const run = sharedRun(host);
  // A file may be wired twice.
  const { file } = sharedState("deno file", () => ({ file: environmentOfFile(host) }));
  const isWorker = file !== undefined && file.workerId > 1;
  // The ids count on from that of `testenv --worker`, since the first file cannot know that it will have company.
  const workerId = (inheritedWorkerId(host.env) ?? 1) + (file?.workerId ?? 1) - 1;
  return {
    context: createContext(host, {
      run,
      testFile,
      searchFolder: testFile && paths.dirname(testFile),
      workerId,
      isWorker,
    }),
    beforeWrite: (state) => file?.requireSameProcess(state),
    onStop: () => file?.end(),
    attach: (session) => attach(session, file),
  };
}
