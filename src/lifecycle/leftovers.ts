// Where a worker's next file has a setup of its own, no template may follow what this file leaves in the environment.
import { withValues } from "../setup/host_in_runner.ts";
import { beforeLeftovers, noteLeftovers } from "../setup/leftovers.ts";
import type { Events } from "./events.ts";
import type { Setup } from "./setup.ts";

export function hideLeftovers({ host, context }: Setup): Events | undefined {
  if (!context.keepsLeftovers) return undefined;
  const atSetup = withValues(host, beforeLeftovers(host)).env.snapshot();
  return { fileEnded: () => void noteLeftovers(host, atSetup) };
}
