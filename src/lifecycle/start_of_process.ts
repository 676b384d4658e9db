// A process may have no config, or may have got a variable too late. That matters only if it runs tests.
import { findLateness } from "../apply/read_at_start.ts";
import { TestEnvError } from "../base/error.ts";
import { noConfigFound } from "../config/file_names.ts";
import { withoutChildFlags } from "../shield/children.ts";
import type { Events } from "./events.ts";
import type { Setup } from "./setup.ts";

export function checkStartOfProcess({ host, context, state, warn }: Setup): Events | undefined {
  const lateness = findLateness(withoutChildFlags(host));
  const lacksConfig = state.rules.isEmpty && context.withoutConfig === "go on" && !context.run.isAudit;
  if (!lateness && !lacksConfig) return undefined;

  function check(): void {
    if (lacksConfig) throw new TestEnvError(noConfigFound(state.searchFolder));
    if (lateness?.error) throw lateness.error;
    for (const warning of lateness?.warnings.splice(0) ?? []) warn(warning);
  }

  if (!context.testFile) return { runStarts: check, fileLoaded: check };
  check();
  return undefined;
}
