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

import { currentHost } from "../../host/current.ts";
import { applyInMainProcess, setupBeside } from "../plugins.ts";

/** As much of a Vite plugin as {@linkcode testenv} is. */
export interface TestenvPlugin {
  /** The plugin's name. */
  readonly name: string;
  /** Called by Vite. */
  config(config: object): void;
}

interface VitestConfig {
  root?: string;
  test?: { root?: string; setupFiles?: string | string[] };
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
  return {
    name: "testenv",
    config(config: VitestConfig): void {
      // One vite.config.ts often serves the build too, and test values must not get into that.
      if (!currentHost().env.get("VITEST")) return;
      const test = config.test ??= {};
      applyInMainProcess(test.root ?? config.root);
      // Changed in place: what the hook returns would be merged after the user's own setup files.
      test.setupFiles = [
        ...new Set([setupBeside(import.meta.url, ".mjs"), ...[test.setupFiles ?? []].flat()]),
      ];
    },
  };
}
