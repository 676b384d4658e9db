// A program that shows no sign of a runner. It may be a plain script, and then it gets the values and nothing else. It
// may also turn out to be Mocha, or a node:test file that is run directly.
import { realProcess } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { packageOf, pathsFor } from "../host/paths.ts";
import { IS_DENO, IS_NODE } from "../host/runtime.ts";
import { anyWorkerId, givenWorkerId } from "../run/catalog.ts";
import { inheritedRun, startRun } from "../run/run.ts";
import { sharedIdWarning } from "../run/worker_slots.ts";
import { createContext, type DetectedRunner, folderOfProgram, programPath, type Session } from "./adapter.ts";
import { isMochaWorker, offerMochaHooks } from "./mocha/adapter.ts";
import { addHooksForAnyFile } from "./node_test/adapter.ts";
import { whenScriptDeclaresTests } from "./node_test/resources.ts";
import { descendsFromTest, prepareForChildren } from "./started_by_test.ts";

/** As for `testenv --`, a program of the project's own has its nearest config. An installed one has the current folder's. */
function folderOfOwnProgram(host: Host): string | undefined {
  const program = programPath();
  if (!program) return undefined;
  const relative = pathsFor(host.platform).relative(host.cwd(), program);
  const isOutside = relative === program || /^\.\.([\\/]|$)/.test(relative);
  return isOutside || packageOf(relative) ? undefined : folderOfProgram(host, program);
}

const UNKNOWN_RUNNER = sharedIdWarning("testenv does not know this runner's workers", "Run the files in turn.");

/** A worker is a thread, or has a channel to its parent. What a test has started is no worker. */
function mayBeUnknownWorker(host: Host): boolean {
  if (IS_DENO || givenWorkerId(host.env) !== undefined || descendsFromTest(host)) return false;
  return host.isThread === true || realProcess().send !== undefined;
}

/** It gives the function that stops the wait. */
function waitForNodeTest(session: Session): () => void {
  return whenScriptDeclaresTests(() => {
    prepareForChildren(session);
    addHooksForAnyFile(session, "one file");
  });
}

function attach(session: Session): void {
  const stopWaiting = IS_NODE ? waitForNodeTest(session) : undefined;
  offerMochaHooks(session, stopWaiting);
}

export function plainScript(host: Host): DetectedRunner {
  const context = createContext(host, {
    run: inheritedRun(host) ?? startRun(host),
    searchFolder: folderOfOwnProgram(host),
    withoutConfig: "go on",
    workerId: anyWorkerId(host.env),
    isWorker: givenWorkerId(host.env) !== undefined,
    throwsOnError: isMochaWorker(host),
    sharedIdWarning: mayBeUnknownWorker(host) ? UNKNOWN_RUNNER : undefined,
  });
  return { context, servesManyFiles: true, attach };
}
