import { auditFromHere } from "./audit.ts";
import { checkGuardsAgain } from "./guards.ts";
import { detectInstalledRunner } from "./installed_runners.ts";
import { createLeakGuards } from "./leaks.ts";
import { loaderFor, messagesOf, nearestConfig, valuesOfFile } from "./loading.ts";
import { makeTempDirs } from "./temp_dirs.ts";
import type { SetupParts } from "./types.ts";

/** Every part, imported at once. An ES module has no other way that stays synchronous. */
export const ALL_PARTS: SetupParts = {
  loading: () => ({ loaderFor, messagesOf, nearestConfig, valuesOfFile }),
  installedRunners: () => ({ detectInstalledRunner }),
  guards: () => ({ checkGuardsAgain }),
  leaks: () => ({ createLeakGuards }),
  tempDirs: () => ({ makeTempDirs }),
  audit: () => ({ auditFromHere }),
};
