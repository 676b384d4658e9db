import { checkGuardsAgain, type Occasion } from "../apply/guards_again.ts";
import type { AppliedState } from "../apply/state.ts";
import type { Changes, Host } from "../host/host.ts";
import type { RunnerContext } from "../run/context.ts";
import { envFileReader } from "./first_load.ts";

/** Makes the function that throws if a value fails a guard, with `changes` in the place of the environment's values. */
export function guardChecker(
  host: Host,
  context: RunnerContext,
  state: AppliedState,
): (changes: Changes, when: Occasion["when"]) => void {
  const comparesWithFiles = state.rules.guards.some(({ kind }) => kind === "differs_from");
  const valuesOfFile = comparesWithFiles ? envFileReader(host, context, state) : () => [];
  return (changes, when) => checkGuardsAgain(host, context, state, { changes, when, valuesOfFile });
}
