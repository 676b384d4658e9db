// What importing the setup does.
import { currentHost } from "../host/current.ts";
import { detectRunner } from "./detect.ts";
import { mochaRootHooks } from "./mocha/adapter.ts";
import { noteSetupPath } from "./node_test/started_by_test.ts";
import type { SetupParts } from "./parts/types.ts";
import { runSetup } from "./run_setup.ts";
import { stopOnBadInput } from "./stop.ts";

/**
 * Applies the config under whichever runner this is. It gives the root hooks for Mocha, where that may be the one.
 * `entryPath` is the file that was imported.
 */
export function startSetup(parts: SetupParts, entryPath?: string): object | undefined {
  noteSetupPath(entryPath);
  const host = currentHost();
  const runner = stopOnBadInput(host, {}, () => detectRunner(host, parts));
  if (runner) runSetup(host, runner, parts);
  return mochaRootHooks();
}
