import type { Changes } from "../host/host.ts";
import type { Load } from "../load/types.ts";
import type { AppliedState } from "./state.ts";

/** What a setup has to write to the environment. */
export interface Plan {
  readonly state: AppliedState;
  /** The values, and the variables that keep the state. */
  readonly changes: Changes;
  /** A replay has none. */
  readonly fresh?: FreshLoad;
}

/** A load that this very setup worked out. */
export interface FreshLoad {
  readonly load: Load;
  /** The warnings that no earlier setup has printed. */
  readonly newWarnings: string[];
  /** A report is asked for, and no earlier setup has printed it. */
  readonly owesReport: boolean;
}
