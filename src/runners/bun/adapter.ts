// deno-lint-ignore-file no-process-global -- importing node:process would slow Deno's start-up
import { builtin } from "../../host/builtin.ts";
import { bunMainPid } from "../../host/current.ts";
import type { Host } from "../../host/host.ts";
import { pathsFor } from "../../host/paths.ts";
import { IS_BUN } from "../../host/runtime.ts";
import { CATALOG, inheritedWorkerId, workerIdFrom } from "../../run/catalog.ts";
import type { Memory } from "../../run/context.ts";
import { inheritedRun, parseRun, type Run, runOfProcess, startRun } from "../../run/run.ts";
import { createContext, type DetectedRunner } from "../adapter.ts";
import { reportManyFiles, reportOneFile } from "./files.ts";
import { reportLastFile } from "./last_file.ts";
import { openMemory } from "./memory.ts";
import { reportTests } from "./tests.ts";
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

/** `bun test` ends with no exit event, so not even its main process can clean up. */
function rememberedRun(host: Host, memory: Memory, isWorker: boolean): Run {
  const remembered = memory.get("run");
  if (remembered) return parseRun(remembered);
  const run = isWorker ? runOfProcess(host, bunMainPid(host)) : { ...startRun(host), mainCleansUp: false };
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
    workerId: workerId ?? inheritedWorkerId(host.env) ?? 1,
    isWorker: workerId !== undefined,
    memory,
  });
  return {
    context,
    servesManyFiles: !memory.isHandedOn,
    attach(session) {
      if (memory.isHandedOn) reportOneFile(session, test);
      else reportManyFiles(session, test);
      reportTests(session.events, test);
      reportLastFile(session, test);
    },
  };
}
