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
import type { RunnerContext } from "../../run/context.ts";
import { applyInMainProcess, setupBeside } from "../main_process.ts";
import { loadedByNext } from "./next.ts";

interface JestConfig {
  rootDir?: string;
  setupFiles?: string[];
  projects?: (string | JestConfig)[];
}

function withSetup(config: JestConfig): JestConfig {
  // Jest loads setup files as CommonJS.
  const setupFiles = new Set([setupBeside(import.meta.url, ".cjs"), ...config.setupFiles ?? []]);
  const wrapped = { ...config, setupFiles: [...setupFiles] };
  if (config.projects) {
    wrapped.projects = config.projects.map((each) => typeof each === "string" ? each : withSetup(each));
  }
  return wrapped;
}

function applyAndWrap(config: JestConfig): JestConfig {
  const host = currentHost();
  // A relative rootDir is relative to Jest's config file, whose place is not known here.
  const isAbsolute = /^([a-z]:)?[\\/]/i.test(config.rootDir ?? "");
  const searchFolder = isAbsolute ? config.rootDir : undefined;
  const findLoadedByNext = (): RunnerContext["autoloaded"] => loadedByNext(host, searchFolder ?? host.cwd(), host.pid);

  let autoloaded = findLoadedByNext();
  applyInMainProcess({ searchFolder, autoloaded });

  // next/jest around this wrapper loads its files later, and then reads the config.
  function applyAfterNext(): void {
    if (autoloaded) return;
    autoloaded = findLoadedByNext();
    if (autoloaded) applyInMainProcess({ searchFolder, autoloaded });
  }

  const wrapped = withSetup(config);
  let { setupFiles } = wrapped;
  return Object.defineProperty(wrapped, "setupFiles", {
    get() {
      applyAfterNext();
      return setupFiles;
    },
    set(files) {
      setupFiles = files;
    },
  });
}

function wrap(config: object): object {
  if (typeof config === "function") return (...args: unknown[]) => wrap(config(...args));
  if ("then" in config) return (config as PromiseLike<object>).then(wrap);
  return applyAndWrap(config);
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
