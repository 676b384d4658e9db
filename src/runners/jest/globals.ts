import { sharedState } from "../../base/shared_state.ts";
import type { FlagDefaults } from "../../run/context.ts";

/** The key in Jest's `globals` by which a `Handover` reaches the setup of each test file. */
export const HANDOVER_GLOBAL = "__TESTENV_OPTIONS__";

/** What the wrapper leaves in Jest's config. `jest --showConfig` prints it. */
export interface Handover {
  readonly flagDefaults: FlagDefaults;
  /** Stands for the config that the wrapper has applied, and for its package where that matters. */
  readonly source: string;
  /** Nothing reads this. Jest's config is a part of the key of its transform cache, and so this is too. */
  readonly values: number;
}

/** Gives what the wrapper has left, and takes it out of the globals that tests see. */
export function takeHandover(): Handover | undefined {
  const sandbox = globalThis as { [HANDOVER_GLOBAL]?: Handover };
  const { handover } = sharedState("jest options", () => ({ handover: sandbox[HANDOVER_GLOBAL] }));
  delete sandbox[HANDOVER_GLOBAL];
  return handover;
}
