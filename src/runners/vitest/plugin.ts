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
import { currentHost } from "../../host/current.ts";
import { nameKey } from "../../host/host.ts";
import type { Note } from "../../once/note.ts";
import { unsetBy } from "../../watch/file_check.ts";
import { applyInMainProcess, setupBeside } from "../plugins.ts";
import type { Handover } from "./hooks.ts";
import { TEST_ENV, VITE_VARIABLES } from "./runner.ts";

/** As much of a Vite plugin as {@linkcode testenv} is. */
export interface TestenvPlugin {
  /** The plugin's name. */
  readonly name: string;
  /** Called by Vite. */
  config(config: object): void;
  /** Called by Vite. */
  configResolved(config: object): void;
}

interface UserConfig {
  root?: string;
  plugins?: unknown[];
  test?: { root?: string; setupFiles?: string | string[]; env?: Record<string, unknown>; provide?: object };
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

/** Vitest writes `env` over each worker's environment. This takes out of it what the config has a say in. */
function tameLoader(env: ResolvedConfig["env"], note: Note, applied: Record<string, string | undefined>): void {
  const host = currentHost(), isUnset = unsetBy(host, note, []);
  const inherited = note.rules.inherit &&
    new NameSet(nameKey(host.platform), [...note.rules.inherit, ...VITE_VARIABLES]);
  const used = new Set([...note.variables, ...note.grounds?.reads ?? []].map(([name]) => name));
  for (const name of Object.keys(env)) {
    const isDropped = applied[name] === undefined && (isUnset(name) || (inherited && !inherited.has(name)));
    if (isDropped) host.env.set(name, undefined);
    if (isDropped || (used.has(name) && applied[name] !== undefined)) delete env[name];
  }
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
  let applied: { note: Note; handover: Handover; after: Record<string, string | undefined> } | undefined;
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
      const values = new Map(
        Object.entries(test.env ?? {}).filter(([, value]) => value !== undefined).map((
          [name, value],
        ) => [name, `${value}`]),
      );
      const note = applyInMainProcess(test.root ?? config.root, {
        option: { name: TEST_ENV, values },
        overwrites: VITE_VARIABLES,
      });
      applied = { note, handover: { own: [...values.keys()], hidden }, after: env.snapshot() };
      // Changed in place: what the hook returns would be merged after the user's own setup files.
      test.setupFiles = [...new Set([setupBeside(import.meta.url, ".mjs"), ...[test.setupFiles ?? []].flat()])];
      test.provide = { ...test.provide, testenv: applied.handover };
    },
    configResolved({ env, envDir, server, test }: ResolvedConfig): void {
      if (!applied) return;
      // With jsdom, Vite serves no file from a node_modules above the project.
      server.fs.allow.push(setupBeside(import.meta.url, ".mjs"));
      tameLoader(env, applied.note, applied.after);
      if (test && envDir) test.provide = { ...test.provide, testenv: { ...applied.handover, envDir } };
    },
  };
}
