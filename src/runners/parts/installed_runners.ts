// The runners that are installed as packages. `bun test` and node:test do without their code.
import type { Host } from "../../host/host.ts";
import type { Adapter, DetectedRunner } from "../adapter.ts";
import { detectAva } from "../ava.ts";
import { detectJest } from "../jest/adapter.ts";
import { detectPlaywright } from "../playwright.ts";
import { detectVitest } from "../vitest/adapter.ts";

/** In the order in which they are asked. */
const ADAPTERS: readonly Adapter[] = [detectVitest, detectJest, detectPlaywright, detectAva];

export function detectInstalledRunner(host: Host): DetectedRunner | undefined {
  for (const detect of ADAPTERS) {
    const runner = detect(host);
    if (runner) return runner;
  }
  return undefined;
}
