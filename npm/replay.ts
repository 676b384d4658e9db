// The setup where an earlier one has run, so that it most likely has nothing to load.
import { startSetup } from "../src/runners/start.ts";
import { ALL_PARTS } from "./parts.ts";

export function run(entryPath?: string): object | undefined {
  return startSetup(ALL_PARTS, entryPath);
}
