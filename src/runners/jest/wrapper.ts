/**
 * The wrapper for Jest's config.
 *
 * @example
 * ```ts
 * import { withTestenv } from "@testenv/core/jest";
 *
 * export default withTestenv({ testEnvironment: "node" });
 * ```
 *
 * @module
 */

import { applyInMainProcess, setupBeside } from "../plugins.ts";

interface JestConfig {
  rootDir?: string;
  setupFiles?: string[];
  projects?: (string | JestConfig)[];
}

function withSetup(config: JestConfig): JestConfig {
  return {
    ...config,
    // Jest loads setup files as CommonJS.
    setupFiles: [...new Set([setupBeside(import.meta.url, ".cjs"), ...config.setupFiles ?? []])],
    ...(config.projects &&
      { projects: config.projects.map((each) => typeof each === "string" ? each : withSetup(each)) }),
  };
}

function wrap(config: object): object {
  if (typeof config === "function") return (...args: unknown[]) => wrap(config(...args));
  if ("then" in config) return (config as PromiseLike<object>).then(wrap);
  const { rootDir } = config as JestConfig;
  // A relative rootDir is relative to Jest's config file, whose place is not known here.
  applyInMainProcess(rootDir && /^([a-z]:)?[\\/]/i.test(rootDir) ? rootDir : undefined);
  return withSetup(config);
}

/**
 * Applies the config in Jest's main process, and adds the setup to Jest's config and to each project written inside it.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { withTestenv } from "@testenv/core/jest";
 *
 * assert.equal(withTestenv({ setupFiles: ["./mine.js"] }).setupFiles.at(-1), "./mine.js");
 * ```
 *
 * @typeParam T The type of Jest's config.
 * @param config Jest's config, a promise of it, or a function that gives either.
 * @returns A copy with the setup added.
 */
export function withTestenv<T extends object>(config: T = {} as T): T {
  return wrap(config) as T;
}
