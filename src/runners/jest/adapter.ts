import { realProcess } from "../../host/builtin.ts";
import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { namesThatDiffer } from "../../host/snapshot.ts";
import { workerMap } from "../../host/worker_memory.ts";
import { CATALOG, workerIdFrom } from "../../run/catalog.ts";
import { createContext, type DetectedRunner, runOfWorker, type Session } from "../adapter.ts";
import { attachToCircus } from "./circus.ts";
import { takeHandover } from "./globals.ts";
import { loadedByNext } from "./next.ts";
import { noteRealValues, patchRealProcess } from "./next_sandbox.ts";
import { keepCacheApart } from "./transform_cache.ts";
import { hasWorkerFlags, isJestWorkerProgram } from "./worker_process.ts";

/** Where `expect` keeps its state, also when Jest adds no globals. */
const EXPECT = Symbol.for("$$jest-matchers-object");

function testPath(): string | undefined {
  const sandbox = globalThis as { [EXPECT]?: { readonly state?: { readonly testPath?: string } } };
  return sandbox[EXPECT]?.state?.testPath;
}

/**
 * Patches the sandbox's `Object.assign` until Jest tells `expect` the test file through it, which is before that file or
 * any of `setupFilesAfterEnv` loads. `setupFiles` are not told (https://github.com/jestjs/jest/issues/2891). An
 * environment, a `testRunner` and `setupFilesAfterEnv` are, but a docblock, a preset or a config that spreads ours
 * replaces each of those without a word, and a file would then get the wrong config. It can go once `setupFiles` are told.
 */
function whenTestFileIsKnown(listener: () => void): void {
  const { assign } = Object;
  let isWaiting = true;
  function assignAndLook(target: object, ...sources: unknown[]): object {
    const result = assign(target, ...sources);
    if (!isWaiting || !testPath()) return result;
    isWaiting = false;
    // A setup file may have put a wrapper of its own around this one.
    if (Object.assign === assignAndLook) Object.assign = assign;
    listener();
    return result;
  }
  Object.assign = assignAndLook;
}

/** Applies the test file's own config, once the user's `setupFiles` have run. What those have set stands. */
function setUpForTestFile({ host, setUpAgain }: Session): void {
  const applied = host.env.snapshot();
  whenTestFileIsKnown(() => {
    const afterSetupFiles = host.env.snapshot();
    setUpAgain(detectJest(host)!);
    for (const name of namesThatDiffer(applied, afterSetupFiles)) host.env.set(name, afterSetupFiles[name]);
  });
}

function attach(session: Session): void {
  patchRealProcess();
  noteRealValues(session.host);
  keepCacheApart(session);
  if (session.context.testFile) attachToCircus(session);
  else setUpForTestFile(session);
}

/** A worker's own process, outside any sandbox. */
function workerProcess(host: Host): DetectedRunner | undefined {
  if (host.isThread || !hasWorkerFlags() || !isJestWorkerProgram()) return undefined;
  const workerId = workerIdFrom(host.env, CATALOG.jest) ?? 1;
  const run = runOfWorker(host, realProcess().ppid);
  return { context: createContext(host, { run, workerId, isWorker: true, searchesAgain: true }) };
}

/** Jest's sign is its sandbox, in which `process.env` is a copy. */
export function detectJest(host: Host): DetectedRunner | undefined {
  if (!host.outerEnv) return workerProcess(host);
  const real = realProcess();
  const isChildProcess = !host.isThread && isJestWorkerProgram();
  const mainPid = isChildProcess ? real.ppid : host.pid;
  // In watch mode the main process can serve many runs, and a nearer config may appear between them.
  const isWatching = real.argv.some((word) => word.startsWith("--watch"));
  const testFile = testPath();
  const searchFolder = testFile && pathsFor(host.platform).dirname(testFile);
  const context = createContext(host, {
    run: runOfWorker(host, mainPid),
    testFile,
    searchFolder,
    searchesAgain: testFile === undefined,
    workerId: workerIdFrom(host.env, CATALOG.jest) ?? 1,
    isWorker: true,
    flagDefaults: takeHandover()?.flagDefaults,
    autoloaded: loadedByNext(host, searchFolder ?? host.cwd(), mainPid),
    reusesWorker: true,
    throwsOnError: true,
    memory: isWatching ? undefined : workerMap("memory"),
  });
  return { context, attach };
}
