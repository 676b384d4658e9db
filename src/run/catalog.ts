// Plain facts about each runner. The settings and the API read them too, so this file imports no adapter.
import { TestEnvError } from "../base/error.ts";
import { type Environment, peek } from "../host/host.ts";

export interface RunnerFacts {
  /** The names and patterns of the variables that the runner breaks without. No pattern removes them. */
  readonly needs: readonly string[];
  /** The names and patterns of the packages that it is made of. What they read is not the tests' doing. */
  readonly packages: readonly string[];
  /** The variable in which it numbers its workers, and the number of the first. */
  readonly workerVariable?: { readonly name: string; readonly first: number };
}

export const CATALOG: Record<
  "vitest" | "jest" | "playwright" | "ava" | "deno" | "bun" | "nodeTest" | "mocha",
  RunnerFacts
> = {
  vitest: {
    needs: ["VITEST", "VITEST_MODE", "VITEST_POOL_ID", "VITEST_WORKER_ID", "VITEST_VM_POOL", "TINYPOOL_WORKER_ID"],
    packages: ["vitest", "@vitest/*", "vite", "vite-node", "tinypool", "tinyrainbow", "std-env"],
    workerVariable: { name: "VITEST_POOL_ID", first: 1 },
  },
  jest: {
    needs: ["JEST_WORKER_ID"],
    packages: ["jest", "jest-*", "@jest/*", "babel-jest", "ts-jest", "expect", "pretty-format"],
    workerVariable: { name: "JEST_WORKER_ID", first: 1 },
  },
  playwright: {
    needs: ["TEST_PARALLEL_INDEX", "TEST_WORKER_INDEX", "PW_*", "PWTEST_*", "PLAYWRIGHT_*"],
    packages: ["playwright", "playwright-core", "@playwright/*"],
    workerVariable: { name: "TEST_PARALLEL_INDEX", first: 0 },
  },
  ava: { needs: [], packages: ["ava", "@ava/*", "concordance"] },
  deno: { needs: [], packages: [] },
  bun: { needs: ["BUN_TEST_*"], packages: [], workerVariable: { name: "BUN_TEST_WORKER_ID", first: 1 } },
  nodeTest: {
    needs: ["NODE_TEST_*", "NODE_CHANNEL_*", "NODE_UNIQUE_ID", "NODE_V8_COVERAGE"],
    packages: [],
    workerVariable: { name: "NODE_TEST_WORKER_ID", first: 1 },
  },
  mocha: {
    needs: ["MOCHA_WORKER_ID"],
    packages: ["mocha", "workerpool"],
    workerVariable: { name: "MOCHA_WORKER_ID", first: 0 },
  },
};

/** The programs and packages of the runners that load test files in the process that the user started. */
export const RUN_TESTS_THEMSELVES: readonly string[] = ["mocha", "_mocha", "playwright", "jasmine", "cucumber-js"];

/** A later load needs these to tell what Nx has loaded. */
const SET_BY_NX = ["NX_TASK_TARGET_*", "NX_WORKSPACE_ROOT", "NX_LOAD_DOT_ENV_FILES"];

/** What Vitest sets in each worker for `import.meta.env`. */
export const VITE_VARIABLES: readonly string[] = ["MODE", "BASE_URL", "DEV", "PROD", "SSR"];

/** All that Vitest writes over in each worker. */
export const SET_BY_VITEST: readonly string[] = [...VITE_VARIABLES, "TEST", "NODE_ENV"];

/** The number that a runner gave this worker, counted from 1, if it gave one. */
export function workerIdFrom(env: Environment, { workerVariable }: RunnerFacts): number | undefined {
  if (!workerVariable) return undefined;
  const given = parseInt(peek(env, workerVariable.name) ?? "", 10);
  const id = given - workerVariable.first + 1;
  return id >= 1 ? id : undefined;
}

export function toWorkerId(text: string | undefined): number | undefined {
  return /^[1-9]\d{0,8}$/.test(text ?? "") ? Number(text) : undefined;
}

/** The id that the user has asked for, or that an earlier setup gave the worker which has started this process. */
export function inheritedWorkerId(env: Environment): number | undefined {
  const text = peek(env, "TESTENV_WORKER_ID");
  const id = toWorkerId(text);
  if (id || !text) return id;
  throw new TestEnvError("Cannot read TESTENV_WORKER_ID: it must be a whole number from 1. Change it, or unset it.");
}

/** The number that any runner has given this worker. node:test's is left out, since it hands those out in rotation. */
export function givenWorkerId(env: Environment): number | undefined {
  const runners = Object.values(CATALOG).filter((runner) => runner !== CATALOG.nodeTest);
  return runners.map((runner) => workerIdFrom(env, runner)).find(Boolean);
}

/** The worker's id, where the runner is not known. */
export function anyWorkerId(env: Environment): number {
  return givenWorkerId(env) ?? inheritedWorkerId(env) ?? workerIdFrom(env, CATALOG.nodeTest) ?? 1;
}

/** The names and patterns of the runners' own variables, which `inherit`, or a pattern that unsets, must leave. */
export function runnerVariables(env: Environment, protectedFrom: "inherit" | "pattern"): string[] {
  const needed = [...Object.values(CATALOG).flatMap((runner) => runner.needs), ...SET_BY_NX];
  if (protectedFrom === "pattern") return needed;
  const isVitestWorker = Boolean(env.get("VITEST_WORKER_ID") && env.get("VITEST"));
  return isVitestWorker ? [...needed, ...SET_BY_VITEST] : needed;
}
