// The setup where an earlier one has run, so that it most likely has nothing to load.
import { auditFromHere } from "../src/runners/parts/audit.ts";
import type { SetupParts } from "../src/runners/parts/types.ts";
import { startSetup } from "../src/runners/start.ts";
import { ALL_PARTS } from "./parts.ts";

/** An audit runs in each process of a suite. So the build makes it a cutout of this bundle, which repeats no code. */
const parts: SetupParts = { ...ALL_PARTS, audit: () => ({ auditFromHere }) };

export function run(entryPath?: string): object | undefined {
  return startSetup(parts, entryPath);
}
