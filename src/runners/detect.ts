import type { Host } from "../host/host.ts";
import type { Adapter, DetectedRunner } from "./adapter.ts";
import { detectAva } from "./ava.ts";
import { detectBun } from "./bun/adapter.ts";
import { detectDeno } from "./deno/adapter.ts";
import { detectJest } from "./jest/adapter.ts";
import { hasWorkerFlags } from "./jest/worker_process.ts";
import { detectNodeTest } from "./node_test/adapter.ts";
import { plainScript } from "./plain_script.ts";
import { detectPlaywright } from "./playwright.ts";
import { isStartedByTest } from "./started_by_test.ts";
import { detectVitest } from "./vitest/adapter.ts";

/** In the order in which they are asked. Those that are packages come first, since they also run on Bun and Deno. */
const ADAPTERS: readonly Adapter[] = [detectVitest, detectJest, detectPlaywright, detectAva, detectDeno, detectBun];

/** Gives nothing in a process or thread that a test started, which keeps the environment that the test gave it. */
export function detectRunner(host: Host): DetectedRunner | undefined {
  for (const detect of ADAPTERS) {
    const runner = detect(host);
    if (runner) return runner;
  }
  // Whatever else is forked under Jest gets the flags that were meant for its workers.
  if (hasWorkerFlags()) return undefined;
  // node:test is known by a variable and by flags, which a test's own children get too.
  if (isStartedByTest(host)) return undefined;
  return detectNodeTest(host) ?? plainScript(host);
}
