// What importing the setup does.
import { currentHost } from "../host/current.ts";
import { detectRunner } from "./detect.ts";
import { mochaRootHooks } from "./mocha/adapter.ts";
import { noteSetupPath } from "./node_test/started_by_test.ts";
import { runSetup } from "./run_setup.ts";
import { stopOnBadInput } from "./stop.ts";

const NOT_IN_WORKERD = "testenv: warning: These tests run in Cloudflare's workerd, which the config's values and " +
  "guards do not reach. Give the tests their values as bindings, in the options of Cloudflare's pool.";

/** Cloudflare's Vitest pool runs setup files where there are neither our files nor the real environment. */
function isInWorkerd(): boolean {
  // Node makes `navigator` only when it is asked for, and that takes time.
  return "WebSocketPair" in globalThis && globalThis.navigator?.userAgent === "Cloudflare-Workers";
}

/**
 * Applies the config under whichever runner this is. It gives the root hooks for Mocha, where that may be the one.
 * `entryPath` is the file that was imported.
 */
export function startSetup(entryPath?: string): object | undefined {
  if (isInWorkerd()) {
    console.warn(NOT_IN_WORKERD);
    return undefined;
  }
  noteSetupPath(entryPath);
  const host = currentHost();
  const runner = stopOnBadInput(host, {}, () => detectRunner(host));
  if (runner) runSetup(host, runner);
  return mochaRootHooks();
}
