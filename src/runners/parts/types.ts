import type * as Audit from "./audit.ts";
import type * as Guards from "./guards.ts";
import type * as InstalledRunners from "./installed_runners.ts";
import type * as Leaks from "./leaks.ts";
import type * as Loading from "./loading.ts";
import type * as TempDirs from "./temp_dirs.ts";

/**
 * The parts of the setup that not every replay needs. The setup asks for each only
 * when it must, so that the npm package can leave their code unloaded until then.
 */
export interface SetupParts {
  loading(): typeof Loading;
  installedRunners(): typeof InstalledRunners;
  guards(): typeof Guards;
  leaks(): typeof Leaks;
  tempDirs(): typeof TempDirs;
  audit(): typeof Audit;
}
