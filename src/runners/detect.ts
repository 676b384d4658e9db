import type { Host } from "../host/host.ts";
import { packageOf } from "../host/paths.ts";
import { IS_BUN, IS_DENO } from "../host/runtime.ts";
import { type DetectedRunner, programPath } from "./adapter.ts";
import { detectBun } from "./bun/adapter.ts";
import { detectDeno } from "./deno/adapter.ts";
import { hasWorkerFlags } from "./jest/worker_process.ts";
import { detectNodeTest } from "./node_test/adapter.ts";
import { isStartedByTest } from "./node_test/started_by_test.ts";
import type { SetupParts } from "./parts/types.ts";
import { plainScript } from "./plain_script.ts";
import { vitestGlobals } from "./vitest/worker.ts";

/** Such a runner's workers are programs in its package. A program of one's own can start Vitest or Jest too. */
function mayBeInstalledRunner(host: Host): boolean {
  const isInSandbox = host.outerEnv !== undefined;
  return isInSandbox || vitestGlobals.__vitest_worker__ !== undefined || packageOf(programPath()) !== undefined;
}

/** `deno test` or `bun test`. */
function detectRunnerOfRuntime(host: Host): DetectedRunner | undefined {
  if (IS_DENO) return detectDeno(host);
  return IS_BUN ? detectBun(host) : undefined;
}

/** Gives nothing in a process or thread that a test started, which keeps the environment that the test gave it. */
export function detectRunner(host: Host, parts: SetupParts): DetectedRunner | undefined {
  // These come first, since they also run on Bun and Deno.
  const installed = mayBeInstalledRunner(host) ? parts.installedRunners().detectInstalledRunner(host) : undefined;
  const runner = installed ?? detectRunnerOfRuntime(host);
  if (runner) return runner;
  // Whatever else is forked under Jest gets the flags that were meant for its workers.
  if (hasWorkerFlags()) return undefined;
  // node:test is known by a variable and by flags, which a test's own children get too.
  if (isStartedByTest(host, parts)) return undefined;
  return detectNodeTest(host) ?? plainScript(host);
}
