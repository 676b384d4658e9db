import { sharedState } from "../base/shared_state.ts";
import type { AppliedState } from "./state.ts";

/** What the last setup with these globals found. It holds even when a test has replaced `process.env` or `process.argv`. */
export interface LastSetup {
  state?: AppliedState;
  /** The command line of the runner. Deno's runner shows none to its tests. */
  argv?: readonly string[];
}

export function lastSetup(): LastSetup {
  return sharedState("last setup", () => ({}));
}
