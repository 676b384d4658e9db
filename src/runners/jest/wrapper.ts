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

import { currentHost } from "../../host/current.ts";
import type { Note } from "../../once/note.ts";
import { applyInMainProcess, setupBeside } from "../plugins.ts";
import type { Place } from "../runner.ts";
import { loadedByNext } from "./runner.ts";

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
  const { rootDir } = config as JestConfig, host = currentHost();
  // A relative rootDir is relative to Jest's config file, whose place is not known here.
  const root = rootDir && /^([a-z]:)?[\\/]/i.test(rootDir) ? rootDir : undefined;
  let autoloaded: Place["autoloaded"];
  const apply = (): Note =>
    applyInMainProcess(root, { autoloaded: autoloaded = loadedByNext(host, root ?? host.cwd(), host.pid) });
  apply();

  // next/jest around this wrapper loads its files later, and then reads the config.
  const wrapped = withSetup(config);
  let { setupFiles } = wrapped;
  return Object.defineProperty(wrapped, "setupFiles", {
    get() {
      if (!autoloaded && loadedByNext(host, host.cwd(), host.pid)) apply();
      return setupFiles;
    },
    set: (files) => setupFiles = files,
  });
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
