import { sharedState } from "../../base/shared_state.ts";
import type { FlagDefaults } from "../../run/context.ts";

/** The key in Jest's `globals` by which the wrapper's options reach the setup of each test file. */
export const OPTIONS_GLOBAL = "__TESTENV_OPTIONS__";

/** Gives the wrapper's options, and takes them out of the globals that tests see. */
export function takeOptions(): FlagDefaults | undefined {
  const sandbox = globalThis as { [OPTIONS_GLOBAL]?: FlagDefaults };
  const { options } = sharedState("jest options", () => ({ options: sandbox[OPTIONS_GLOBAL] }));
  delete sandbox[OPTIONS_GLOBAL];
  return options;
}
