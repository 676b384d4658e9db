// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { builtin } from "../host/builtin.ts";
import type { Host } from "../host/host.ts";
import { packageOf, pathsFor } from "../host/paths.ts";
import { inTest } from "../lifecycle/errors.ts";
import type { Events, Test } from "../lifecycle/events.ts";
import { takeFreeWorkerId } from "../run/worker_slots.ts";
import {
  createContext,
  type DetectedRunner,
  programPath,
  reportUnsupported,
  runOfWorker,
  type Session,
} from "./adapter.ts";

interface AvaRunner {
  start(): unknown;
  runTest(task: { readonly title: string }, ...rest: unknown[]): Promise<unknown>;
}

interface WorkerOptions {
  get(): { readonly file: string };
}

/** One of the modules of AVA's worker, which has loaded them all by now. */
function ofWorker<T>(path: string): T | undefined {
  try {
    return builtin("node:module").createRequire(programPath())(path);
  } catch {
    // There is no such module, or this Node cannot require an ES module.
    return undefined;
  }
}

/**
 * Patches AVA's runner (https://github.com/avajs/ava/blob/main/lib/runner.js). A hook that was added in the public way
 * would start the tests before they are declared. It can go once AVA lets a required module add hooks.
 */
function patchAvaRunner(prototype: AvaRunner, events: Events): void {
  const { start, runTest } = prototype;
  prototype.start = function () {
    events.fileLoaded?.();
    return start.call(this);
  };
  if (!events.testStarts) return;
  prototype.runTest = async function (task, ...rest) {
    const test: Test = { name: task.title };
    events.testStarts?.(test);
    const result = await runTest.call(this, task, ...rest);
    const error = events.testEnded?.(test);
    // No error can fail the test itself from here, so it fails its file.
    if (error) Promise.reject(inTest(task.title, error));
    return result;
  };
}

function attach({ events }: Session): void {
  events.runStarts?.();
  if (!events.testStarts && !events.fileLoaded) return;
  const prototype = ofWorker<{ default?: { prototype: Partial<AvaRunner> } }>("../runner.js")?.default?.prototype;
  if (prototype?.start && prototype.runTest) patchAvaRunner(prototype as AvaRunner, events);
  else reportUnsupported(events, "AVA or of Node");
}

/** AVA sets no variable and no global. Its sign is that the running program is its own worker. */
export function detectAva(host: Host): DetectedRunner | undefined {
  const paths = pathsFor(host.platform);
  const program = programPath();
  if (packageOf(program) !== "ava" || paths.basename(paths.dirname(program)) !== "worker") return undefined;

  const options = ofWorker<WorkerOptions>("./options.cjs") ?? ofWorker<WorkerOptions>("./options.js");
  const testFile = options?.get().file;
  const run = runOfWorker(host, host.isThread ? host.pid : process.ppid);
  const context = createContext(host, {
    run,
    testFile,
    searchFolder: testFile && paths.dirname(testFile),
    ...takeFreeWorkerId(host, run),
    // AVA takes over process.exit().
    throwsOnError: true,
  });
  return { context, attach };
}
