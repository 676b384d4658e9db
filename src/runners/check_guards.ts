import type { AppliedState } from "../apply/state.ts";
import type { Changes, Host } from "../host/host.ts";
import type { RunnerContext } from "../run/context.ts";
import type { Occasion } from "../watch/guards_again.ts";
import type { SetupParts } from "./parts/types.ts";

/** Throws if a value fails a guard, with `changes` in the place of the environment's own values. */
export function checkGuardsOf(
  host: Host,
  context: RunnerContext,
  parts: SetupParts,
  { state, changes }: { state: AppliedState; changes: Changes },
  when: Occasion["when"],
): void {
  parts.guards().checkGuardsAgain(host, context, state, {
    changes,
    when,
    valuesOfFile: (path) => parts.loading().valuesOfFile(host, context, state, path),
  });
}
