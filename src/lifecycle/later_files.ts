// A process may run many files after one setup. Each must have that setup's config, but may be in another package. The
// guards are then checked against that package's env files, and those are shielded too.
import { hasSamePackage, leadsToSameConfig } from "../apply/replay.ts";
import { TestEnvError } from "../base/error.ts";
import { pathsFor } from "../host/paths.ts";
import { showPath } from "../host/show_path.ts";
import type { NextFile } from "../run/context.ts";
import { configFinder, packageChecker } from "../setup/first_load.ts";
import { shieldRun } from "../setup/shield_run.ts";
import { joinShields } from "../shield/shield.ts";
import type { Events } from "./events.ts";
import type { Setup } from "./setup.ts";

export function admitLaterFiles({ host, context, state, servesManyFiles }: Setup): Events | undefined {
  if (!servesManyFiles) return undefined;
  const findConfig = configFinder(host);
  const checkPackage = packageChecker(host, context, state);
  const foldersSeen = new Set<string>();
  let shield = state.rules.shield;
  let mendWrites: (() => void) | undefined;

  function requireSameConfig({ path, wayOut }: NextFile, folder: string): void {
    if (leadsToSameConfig(host, folder, state)) return;
    const nearest = findConfig(folder);
    if (nearest === state.rules.configPath) return;
    throw new TestEnvError(
      `Cannot run ${showPath(host, path)}: it has ${showPath(host, nearest)}, but this process was set up with ` +
        `${showPath(host, state.rules.configPath)}. ${wayOut}`,
    );
  }

  return {
    fileStarts(file) {
      const folder = pathsFor(host.platform).dirname(file.path);
      if (foldersSeen.has(folder)) return;
      requireSameConfig(file, folder);
      if (!hasSamePackage(host, folder, state)) {
        shield = joinShields(shield, checkPackage(file));
        mendWrites = shieldRun(host, shield);
      }
      foldersSeen.add(folder);
    },
    fileEnded: () => void mendWrites?.(),
  };
}
