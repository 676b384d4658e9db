// A program that shows no sign of a runner. It may be a plain script, and then it gets the values and nothing else. It
// may also turn out to be Mocha, or a node:test file that is run directly.
import { realProcess } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { packageOf, pathsFor } from "../host/paths.ts";
import { IS_DENO, IS_NODE } from "../host/runtime.ts";
import { anyWorkerId, givenWorkerId, RUN_TESTS_THEMSELVES } from "../run/catalog.ts";
import { inheritedRun, type Run, startRun } from "../run/run.ts";
import { takeFreeWorkerId } from "../run/worker_slots.ts";
import {
  createContext,
  type DetectedRunner,
  folderOfProgram,
  programPath,
  runOfWorker,
  type Session,
} from "./adapter.ts";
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

/**
 * Whether this may be a worker of a runner that gives no ids, such as Jasmine. A worker is a thread, or has a channel to
 * its parent. What a test or a script of the project's own has started keeps that one's id.
 */
function isUnknownWorker(host: Host, run: Run | undefined): boolean {
  if (IS_DENO || givenWorkerId(host.env) !== undefined || descendsFromTest(host)) return false;
  if (!host.isThread && realProcess().send === undefined) return false;
  if (!run) return true;
  const program = packageOf(programPath());
  return program !== undefined && (!run.isForOneWorker || RUN_TESTS_THEMSELVES.includes(program));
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

function unknownWorker(host: Host): DetectedRunner {
  const run = runOfWorker(host, host.isThread ? host.pid : realProcess().ppid);
  const searchFolder = folderOfOwnProgram(host);
  return {
    context: createContext(host, { run, searchFolder, withoutConfig: "go on", ...takeFreeWorkerId(host, run) }),
    servesManyFiles: true,
    attach(session) {
      prepareForChildren(session);
      attach(session);
    },
  };
}

export function plainScript(host: Host): DetectedRunner {
  const run = inheritedRun(host);
  if (isUnknownWorker(host, run)) return unknownWorker(host);
  const isWorker = givenWorkerId(host.env) !== undefined;
  const context = createContext(host, {
    run: run ?? startRun(host),
    searchFolder: folderOfOwnProgram(host),
    withoutConfig: "go on",
    workerId: anyWorkerId(host.env),
    isWorker,
    isIdInherited: run !== undefined && !isWorker && !descendsFromTest(host),
    throwsOnError: isMochaWorker(host),
  });
  return { context, servesManyFiles: true, attach };
}
