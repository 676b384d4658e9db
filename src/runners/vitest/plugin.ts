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

import { sharedState } from "../../base/shared_state.ts";
import { NameSet } from "../../config/pattern.ts";
import { realProcess } from "../../host/builtin.ts";
import { currentHost } from "../../host/current.ts";
import { nameKey } from "../../host/host.ts";
import type { Note } from "../../once/note.ts";
import { unsetBy } from "../../watch/file_check.ts";
import { applyInMainProcess, setupBeside } from "../plugins.ts";
import type { Handover } from "./hooks.ts";
import { TEST_ENV, VITE_VARIABLES } from "./runner.ts";
import { type FileWatcher, MainLoad, watchInputs } from "./watch_mode.ts";

/** As much of a Vite plugin as {@linkcode testenv} is. */
export interface TestenvPlugin {
  /** The plugin's name. */
  readonly name: string;
  /** Called by Vite. */
  config(config: object): void;
  /** Called by Vite. */
  configResolved(config: object): void;
  /** Called by Vite. */
  configureServer(server: object): void;
}

interface UserConfig {
  root?: string;
  plugins?: unknown[];
  test?: {
    root?: string;
    setupFiles?: string | string[];
    env?: Record<string, unknown>;
    provide?: object;
    browser?: { enabled?: boolean };
  };
}

interface ResolvedConfig extends UserConfig {
  env: Record<string, unknown>;
  envDir?: string | false;
  server: { fs: { allow: string[] } };
}

/** One vite.config.ts often serves the build too, and test values must not get into that. */
function isVitest({ plugins = [] }: UserConfig): boolean {
  // createVitest() does not set the variable.
  return Boolean(currentHost().env.get("VITEST")) ||
    plugins.flat(9).some((plugin) => /^vitest(:|$)/.test((plugin as { name?: string } | undefined)?.name ?? ""));
}

/**
 * Vitest writes `env` over each worker's environment. This takes out of it what the config has a say in. A
 * page has no environment but that, so there the config's values stay.
 */
function tameLoader(
  env: ResolvedConfig["env"],
  note: Note,
  applied: Record<string, string | undefined>,
  isPage: boolean,
): void {
  const host = currentHost(), isUnset = unsetBy(host, note, []);
  const inherited = note.rules.inherit &&
    new NameSet(nameKey(host.platform), [...note.rules.inherit, ...VITE_VARIABLES]);
  const used = new Set([...note.variables, ...note.grounds?.reads ?? []].map(([name]) => name));
  for (const name of Object.keys(env)) {
    const isDropped = applied[name] === undefined && (isUnset(name) || (inherited && !inherited.has(name)));
    if (isDropped) host.env.set(name, undefined);
    if (isDropped || (!isPage && used.has(name) && applied[name] !== undefined)) delete env[name];
  }
}

function isInBrowser({ test }: UserConfig): boolean {
  const flag = realProcess().argv.findLast((word) => /^--(no-)?browser(\.enabled)?(=|$)/.test(word));
  return flag ? !/^--no|=false$/.test(flag) : test?.browser?.enabled === true;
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
 * @returns An item for `plugins`.
 */
export default function testenv(): TestenvPlugin {
  const setup = setupBeside(import.meta.url, ".mjs");
  let main: MainLoad | undefined, handover: Handover, applied: Record<string, string | undefined>, tame: () => void;
  return {
    name: "testenv",
    config(config: UserConfig): void {
      if (!isVitest(config)) return;
      const test = config.test ??= {}, { env } = currentHost();
      // Taken before the first load, which a later project's must not mistake for the shell's.
      const hidden = sharedState(
        "shell",
        () => Object.fromEntries(VITE_VARIABLES.map((name) => [name, env.get(name)])),
      );
      const given = Object.entries(test.env ?? {}).filter(([, value]) => value !== undefined);
      const option = { name: TEST_ENV, values: new Map(given.map(([name, value]) => [name, `${value}`])) };
      main = new MainLoad((place) =>
        applyInMainProcess(test.root ?? config.root, { ...place, option, overwrites: VITE_VARIABLES })
      );
      handover = { own: [...option.values.keys()], hidden };
      applied = env.snapshot();
      // Vite gives a page the variables that have its prefix, and nothing else may get there.
      if (isInBrowser(config)) return;
      // Changed in place: what the hook returns would be merged after the user's own setup files.
      test.setupFiles = [...new Set([setup, ...[test.setupFiles ?? []].flat()])];
      test.provide = { ...test.provide, testenv: handover };
    },
    configResolved(config: ResolvedConfig): void {
      if (!main) return;
      const { env, envDir, server, test } = config, isPage = isInBrowser(config);
      // With jsdom, Vite serves no file from a node_modules above the project.
      server.fs.allow.push(setup);
      (tame = () => tameLoader(env, main!.note, applied, isPage))();
      if (test && envDir && !isPage) test.provide = { ...test.provide, testenv: { ...handover, envDir } };
    },
    configureServer({ watcher }: { watcher: FileWatcher }): void {
      if (!main) return;
      watchInputs(watcher, main, () => {
        tame();
        // Vitest runs everything again when a setup file changes.
        watcher.emit("change", setup);
      });
    },
  };
}
