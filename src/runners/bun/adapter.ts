// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { builtin } from "../../host/builtin.ts";
import { bunMainPid } from "../../host/current.ts";
import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { IS_BUN } from "../../host/runtime.ts";
import type { Memory } from "../../run/context.ts";
import { inheritedRun, parseRun, type Run, runOfProcess, startRun } from "../../run/run.ts";
import { createContext, type DetectedRunner } from "../adapter.ts";
import { CATALOG, workerIdFrom } from "../catalog.ts";
import { checkOneFile, followFiles } from "./hooks.ts";
import { guardTests } from "./leaks.ts";
import { openMemory } from "./memory.ts";
import { releaseAtEnd } from "./temp_dirs.ts";
import type { BunTest } from "./test_module.ts";

declare const Bun: { readonly main: string };

/** bun:test, if this is `bun test`. */
function runningTestModule(): BunTest | undefined {
  // `bun test` always has NODE_ENV. Without it, there is no need to load the module to find out.
  if (!IS_BUN || process.env.NODE_ENV === undefined) return undefined;
  const test = builtin("bun:test") as BunTest;
  try {
    test.beforeAll(() => {});
    return test;
  } catch {
    // Hooks throw outside `bun test`.
    return undefined;
  }
}

/** `bun test` ends with no exit event, so its run is not attended even in the main process. */
function rememberedRun(host: Host, memory: Memory, isWorker: boolean): Run {
  const remembered = memory.get("run");
  if (remembered) return parseRun(remembered);
  const run = isWorker ? runOfProcess(host, bunMainPid(host)) : { ...startRun(host), isAttended: false };
  memory.set("run", JSON.stringify(run));
  return run;
}

export function detectBun(host: Host): DetectedRunner | undefined {
  const test = runningTestModule();
  if (!test) return undefined;
  const workerId = workerIdFrom(host.env, CATALOG.bun);
  const memory = openMemory(test);
  const context = createContext(host, {
    run: inheritedRun(host) ?? rememberedRun(host, memory, workerId !== undefined),
    testFile: Bun.main,
    searchFolder: pathsFor(host.platform).dirname(Bun.main),
    workerId: workerId ?? 1,
    isWorker: workerId !== undefined,
    memory,
  });
  return {
    context,
    attach(session) {
      if (memory.isHandedOn) checkOneFile(session, test);
      else followFiles(session, test);
      if (session.leakGuard) guardTests(session.leakGuard, test);
      if (session.afterFile) test.afterAll(session.afterFile);
      if (session.tempDirs) releaseAtEnd(session, session.tempDirs, test);
    },
  };
}
