import type { Environment, Host } from "../host/host.ts";
import type { Situation } from "../once/situation.ts";
import { ava } from "./ava.ts";
import { playwright } from "./playwright.ts";
import { bun } from "./bun.ts";
import { deno } from "./deno.ts";
import { jest } from "./jest/runner.ts";
import { mocha } from "./mocha.ts";
import { nodeTest } from "./node_test_runner.ts";
import type { Place, Runner } from "./runner.ts";
import { vitest } from "./vitest/runner.ts";

/** In the order that they are asked. Vitest and Jest also run on Bun and Deno, and Mocha takes what is left. */
export const RUNNERS: readonly Runner[] = [
  vitest,
  jest,
  playwright,
  ava,
  deno,
  bun,
  nodeTest,
  mocha,
];

/** The worker's id where the runner is not known. */
export function anyWorkerId(env: Environment): number | undefined {
  for (const runner of RUNNERS) {
    const id = runner.workerId?.(env);
    if (id) return id;
  }
}

export function sparedIn(env: Environment): Situation["spared"] {
  return (from) => RUNNERS.flatMap(({ needs, sets }) => from === "inherit" && sets ? [...needs, ...sets(env)] : needs);
}

export function detectPlace(host: Host, again: () => void): Place {
  for (const runner of RUNNERS) {
    const place = runner.detect(host, again);
    if (place) return place.testFile ? place : { ...place, workerId: place.workerId ?? anyWorkerId(host.env) };
  }
  return {};
}
