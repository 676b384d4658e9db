// What importing the setup does.
import { currentHost } from "../host/current.ts";
import { shieldAsInParent } from "../setup/shield_run.ts";
import { detectRunner } from "./detect.ts";
import { mochaRootHooks } from "./mocha/adapter.ts";
import { runSetup } from "./run_setup.ts";
import { noteSetupPath } from "./started_by_test.ts";
import { stopOnBadInput } from "./stop.ts";
import { isInWorkerd, requireBindings } from "./vitest/workerd.ts";

/**
 * Applies the config under whichever runner this is. It gives the root hooks for Mocha, where that may be the one.
 * `entryPath` is the file that was imported.
 */
export function startSetup(entryPath?: string): object | undefined {
  if (isInWorkerd()) {
    requireBindings();
    return undefined;
  }
  noteSetupPath(entryPath);
  const host = currentHost();
  const runner = stopOnBadInput(host, {}, () => detectRunner(host));
  if (runner) runSetup(host, runner);
  else shieldAsInParent(host);
  return mochaRootHooks();
}
