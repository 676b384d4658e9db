import type { Host } from "../host/host.ts";
import type { Adapter, DetectedRunner } from "./adapter.ts";
import { detectAva } from "./ava.ts";
import { detectBun } from "./bun/adapter.ts";
import { detectDeno } from "./deno/adapter.ts";
import { detectJest } from "./jest/adapter.ts";
import { detectNodeTest } from "./node_test/adapter.ts";
import { isStartedByTest } from "./node_test/started_by_test.ts";
import type { SetupParts } from "./parts/types.ts";
import { plainScript } from "./plain_script.ts";
import { detectPlaywright } from "./playwright.ts";
import { detectVitest } from "./vitest/adapter.ts";

/** In the order in which they are asked. Vitest and Jest come first, since they also run on Bun and Deno. */
const ADAPTERS: readonly Adapter[] = [detectVitest, detectJest, detectPlaywright, detectAva, detectDeno, detectBun];

/** Gives nothing in a process or thread that a test started, which keeps the environment that the test gave it. */
export function detectRunner(host: Host, parts: SetupParts): DetectedRunner | undefined {
  for (const detect of ADAPTERS) {
    const runner = detect(host);
    if (runner) return runner;
  }
  // node:test is known by a variable and by flags, which a test's own children get too.
  if (isStartedByTest(host, parts)) return undefined;
  return detectNodeTest(host) ?? plainScript(host);
}
