/**
 * The wrapper for Jest's config.
 *
 * @example
 * ```ts ignore
 * import { withTestenv } from "@testenv/core/jest";
 *
 * export default withTestenv({ testEnvironment: "node" });
 * ```
 *
 * @module
 */

import { sourceOfValues } from "../../apply/state.ts";
import { TestEnvError } from "../../base/error.ts";
import { realProcess } from "../../host/builtin.ts";
import { currentHost } from "../../host/current.ts";
import type { RunnerContext } from "../../run/context.ts";
import { applyInMainProcess } from "../main_process.ts";
import { IS_NPM_PACKAGE, setupFile } from "../setup_file.ts";
import { checkWrapperOptions, flagDefaultsOf, type WrapperOptions } from "../wrapper_options.ts";
import { type Handover, HANDOVER_GLOBAL } from "./globals.ts";
import { patchProjectConfigs } from "./listed_projects.ts";
import { loadedByNext } from "./next.ts";
import { checksumOfValues } from "./transform_cache.ts";
import { patchWorkerFlags } from "./worker_process.ts";

export type { WrapperOptions };

interface JestConfig {
  rootDir?: string;
  preset?: string;
  globals?: { readonly [HANDOVER_GLOBAL]?: Handover };
  setupFiles?: string[];
  setupFilesAfterEnv?: string[];
  projects?: (string | JestConfig)[];
}

/** Each of these replaces a list of the config's, and our setup with it. */
const SETUP_FILES_FLAG = /^--(setupFiles|setup-files)(=|$)/;
const AFTER_ENV_FLAG = /^--(setupFilesAfterEnv|setup-files-after-env)(=|$)/;

const NEEDS_NPM_PACKAGE = "testenv: Cannot set up Jest: it loads setup files as CommonJS, which JSR does not serve. " +
  "Install the npm package in its place: npm install --save-dev @testenv/core";

function hasFlag(pattern: RegExp): boolean {
  return realProcess().argv.some((word) => pattern.test(word));
}

function withSetup(config: JestConfig, handover: Handover): JestConfig {
  // Jest loads setup files as CommonJS.
  const setup = setupFile(".cjs");
  const withSetupFirst = (files: string[] = []): string[] => [...new Set([setup, ...files])];
  const globals = { ...config.globals, [HANDOVER_GLOBAL]: handover };
  const wrapped = { ...config, globals, setupFiles: withSetupFirst(config.setupFiles) };
  if (hasFlag(SETUP_FILES_FLAG)) wrapped.setupFilesAfterEnv = withSetupFirst(config.setupFilesAfterEnv);
  if (config.projects) {
    // A project that has been wrapped by itself keeps its own options.
    wrapped.projects = config.projects.map((each) =>
      typeof each === "string" ? each : withSetup(each, each.globals?.[HANDOVER_GLOBAL] ?? handover)
    );
  }
  return wrapped;
}

/** Jest puts the `setupFiles` of a preset, and those of its command line, before the setup. */
function mayRunFilesFirst({ preset, projects = [] }: JestConfig): boolean {
  if (preset || hasFlag(SETUP_FILES_FLAG)) return true;
  return projects.some((each) => typeof each !== "string" && mayRunFilesFirst(each));
}

/** Whether Jest may come to a project's config that `withSetup` has not reached. */
function mayLackSetup({ projects = [] }: JestConfig): boolean {
  const areBothListsReplaced = hasFlag(SETUP_FILES_FLAG) && hasFlag(AFTER_ENV_FLAG);
  return areBothListsReplaced || projects.some((each) => typeof each === "string");
}

function applyAndWrap(config: JestConfig, options: WrapperOptions): JestConfig {
  const host = currentHost();
  // A relative rootDir is relative to Jest's config file, whose place is not known here.
  const isAbsolute = /^([a-z]:)?[\\/]/i.test(config.rootDir ?? "");
  const searchFolder = isAbsolute ? config.rootDir : undefined;
  const findLoadedByNext = (): RunnerContext["autoloaded"] => loadedByNext(host, searchFolder ?? host.cwd(), host.pid);

  const flagDefaults = flagDefaultsOf({ ...config.globals?.[HANDOVER_GLOBAL]?.flagDefaults, ...options }, searchFolder);

  let autoloaded = findLoadedByNext();
  const state = applyInMainProcess({ searchFolder, autoloaded, flagDefaults });
  const { rules } = state;
  const differsByWorker = rules.usesWorkerId || rules.tempDirs.length > 0;
  if (differsByWorker && mayRunFilesFirst(config)) patchWorkerFlags(setupFile(".cjs"));

  // next/jest around this wrapper loads its files later, and then reads the config.
  function applyAfterNext(): void {
    if (autoloaded) return;
    autoloaded = findLoadedByNext();
    if (autoloaded) applyInMainProcess({ searchFolder, autoloaded, flagDefaults });
  }

  const handover: Handover = { flagDefaults, source: sourceOfValues(state), values: checksumOfValues(host, state) };
  if (mayLackSetup(config)) patchProjectConfigs(setupFile(".cjs"), handover);
  const wrapped = withSetup(config, handover);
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

function wrap(config: object, options: WrapperOptions): object {
  if (typeof config === "function") return (...args: unknown[]) => wrap(config(...args), options);
  if ("then" in config) return (config as PromiseLike<object>).then((resolved) => wrap(resolved, options));
  return applyAndWrap(config, options);
}

/**
 * Applies the config in Jest's main process, and adds the setup to Jest's config and to each of its projects.
 *
 * @example
 * ```ts ignore
 * import { withTestenv } from "@testenv/core/jest";
 *
 * export default withTestenv({ setupFiles: ["./mine.js"] }, { profile: "e2e" });
 * ```
 *
 * @typeParam T The type of Jest's config.
 * @param config Jest's config, a promise of it, or a function that gives either.
 * @param options The profile and the config file.
 * @returns A copy with the setup added.
 * @throws {TestEnvError} For an unknown option, and if the package is from JSR.
 */
export function withTestenv<T extends object>(config: T = {} as T, options: WrapperOptions = {}): T {
  checkWrapperOptions(options);
  if (!IS_NPM_PACKAGE) throw new TestEnvError(NEEDS_NPM_PACKAGE);
  return wrap(config, options) as T;
}
