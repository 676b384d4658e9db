/**
 * The Vitest plugin.
 *
 * @example
 * ```ts
 * import testenv from "@testenv/core/vitest";
 *
 * export default { plugins: [testenv()] };
 * ```
 *
 * @module
 */

import { removedBy } from "../../apply/removed_by.ts";
import { type AppliedState, namesSetBy } from "../../apply/state.ts";
import { checksum } from "../../base/checksum.ts";
import { isOneName } from "../../base/name_set.ts";
import { seal } from "../../config/guard_patterns.ts";
import { realProcess } from "../../host/builtin.ts";
import { currentHost } from "../../host/current.ts";
import type { Snapshot } from "../../host/snapshot.ts";
import { VITE_VARIABLES } from "../../run/catalog.ts";
import { checkWrapperOptions, flagDefaultsOf, type WrapperOptions } from "../wrapper_options.ts";
import { loadEarly, requireValuesInCopy, shellEnvironment } from "./early_load.ts";
import type { MainLoad } from "./main_load.ts";
import { type ProjectOptions, reachProjects } from "./projects.ts";
import { SERVING_HOOKS, setupPath } from "./setup_module.ts";
import { loadBesideTestEnv } from "./test_env.ts";
import { type FileWatcher, watchInputs } from "./watch_mode.ts";
import type { Handover } from "./worker.ts";
import { withOwnValues } from "./worker_values.ts";

export type { WrapperOptions };

/** As much of a Vite plugin as {@linkcode testenv} is. */
export interface TestenvPlugin {
  /** The plugin's name. */
  readonly name: string;
  /** Called by Vite, ahead of any framework that reads the environment. */
  readonly config: { readonly order: "pre"; handler(config: object): void };
  /** The plugin comes before the others, wherever it is listed. */
  readonly enforce: "pre";
  /** Called by Vite. */
  configResolved(config: object): void;
  /** Called by Vite. */
  configureServer(server: object): void;
  /** Called by Vite. */
  transform(code: string, id: string): { code: string; map: null } | undefined;
}

interface UserConfig {
  root?: string;
  plugins?: unknown[];
  envDir?: string | false;
  test?: ProjectOptions & {
    root?: string;
    setupFiles?: string | string[];
    env?: Record<string, unknown>;
    environmentOptions?: { nuxt?: object };
    provide?: object;
    browser?: { enabled?: boolean };
  };
}

interface ResolvedConfig extends UserConfig {
  env: Record<string, unknown>;
  server: { fs: { allow: string[] } };
}

function namesOf(plugins: unknown[]): string[] {
  return plugins.flat(9).map((plugin) => (plugin as { name?: string } | undefined)?.name ?? "");
}

/** One vite.config.ts often serves the build too, and test values must not get into that. */
function isVitest({ plugins = [] }: UserConfig): boolean {
  if (currentHost().env.get("VITEST")) return true;
  // createVitest() does not set the variable.
  return namesOf(plugins).some((name) => name === "vitest" || name.startsWith("vitest:"));
}

/**
 * Vitest writes `env` over each worker's environment. This takes out of it what the config has a say in. A page has no
 * environment but that, so there the config's values stay. `applied` is the environment as the config left it.
 */
function undoViteLoading(env: ResolvedConfig["env"], state: AppliedState, applied: Snapshot, isPage: boolean): void {
  const host = currentHost();
  const isRemoved = removedBy(host, state, VITE_VARIABLES);
  const used = new Set([...state.variables, ...state.inputs.variables].map(({ name }) => name));
  for (const name of Object.keys(env)) {
    if (applied[name] !== undefined) {
      if (used.has(name) && !isPage) delete env[name];
    } else if (isRemoved(name)) {
      // Vite has put it in the main process's environment too.
      host.env.set(name, undefined);
      delete env[name];
    }
  }
}

function isInBrowser({ test }: UserConfig): boolean {
  const flag = realProcess().argv.findLast((word) => /^--(no-)?browser(\.enabled)?(=|$)/.test(word));
  return flag ? !/^--no|=false$/.test(flag) : test?.browser?.enabled === true;
}

function expectedOf(state: AppliedState): Handover["expected"] {
  const { env } = currentHost();
  const { kept, unsets, guards, secrets } = state.rules;
  const names = [...namesSetBy(state), ...kept, ...unsets.filter(isOneName)];
  const checksums = Object.fromEntries(names.map((name) => [name, checksum(env.get(name))]));
  return { checksums, guards: guards.map(seal), secrets };
}

/** The shell's values, which a later project must not mistake an earlier one's for. */
function shellValues(): Handover["shellValues"] {
  return Object.fromEntries(VITE_VARIABLES.map((name) => [name, shellEnvironment()[name]]));
}

/**
 * Makes the plugin. It applies the config in Vitest's main process, and again before each test file. Under `vite dev`
 * and `vite build` it does nothing.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import testenv from "@testenv/core/vitest";
 *
 * assert.equal(testenv().name, "testenv");
 * ```
 *
 * @param options The profile and the config file, for this project.
 * @returns An item for `plugins`.
 * @throws {TestEnvError} For an unknown option.
 */
export default function testenv(options: WrapperOptions = {}): TestenvPlugin {
  checkWrapperOptions(options);
  const setup = setupPath();
  const atCreation = loadEarly(flagDefaultsOf(options));
  let main: MainLoad | undefined;
  let handover: Handover;
  let isPage = false;
  let undoLoading: () => void;

  function configure(config: UserConfig): void {
    if (!isVitest(config)) return;
    config.test ??= {};
    const { test } = config;
    const searchFolder = test.root ?? config.root;
    const flagDefaults = flagDefaultsOf(options, searchFolder);
    const context = { searchFolder, flagDefaults, overwrittenNames: VITE_VARIABLES };
    const folders = [".", searchFolder ?? ".", config.envDir || "."];
    const loaded = loadBesideTestEnv(context, test.env ?? {}, folders);
    main = loaded.main;
    handover = {
      testEnvNames: loaded.ownNames,
      shellValues: shellValues(),
      flagDefaults,
      expected: expectedOf(main.state),
    };
    if (atCreation && test.environmentOptions?.nuxt) requireValuesInCopy(atCreation, main.state);
    reachProjects(test, searchFolder);
    // Vite gives a page the variables that have its prefix, and nothing else may get there.
    if (isInBrowser(config)) return;
    // Changed in place: what the hook returns would be merged after the user's own setup files.
    test.setupFiles = [...new Set([setup, ...[test.setupFiles ?? []].flat()])];
    test.provide = { ...test.provide, testenv: handover };
  }

  return {
    name: "testenv",
    enforce: "pre",
    ...SERVING_HOOKS,
    config: { order: "pre", handler: configure },
    configResolved(config: ResolvedConfig): void {
      if (!main) return;
      const { env, envDir, server, test } = config;
      isPage = isInBrowser(config);
      // With jsdom, Vite serves no file from a node_modules above the project.
      server.fs.allow.push(setup);
      undoLoading = () => undoViteLoading(env, main!.state, main!.applied, isPage);
      undoLoading();
      if (test && envDir && !isPage) test.provide = { ...test.provide, testenv: { ...handover, envDir } };
    },
    transform(code: string, id: string): { code: string; map: null } | undefined {
      const changed = main && !isPage ? withOwnValues(code, id, main.state, currentHost().env) : undefined;
      return changed === undefined ? undefined : { code: changed, map: null };
    },
    configureServer({ watcher }: { watcher: FileWatcher }): void {
      if (!main) return;
      watchInputs(watcher, main, () => {
        undoLoading();
        // Vitest runs everything again when a setup file changes.
        watcher.emit("change", setup);
      });
    },
  };
}
