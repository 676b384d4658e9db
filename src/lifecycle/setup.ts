import type { Host } from "../host/host.ts";
import type { RunnerContext } from "../run/context.ts";
import type { AppliedConfig } from "../setup/apply_config.ts";

/** What a listener is told of the setup that has just run. */
export interface Setup extends AppliedConfig {
  readonly host: Host;
  readonly context: RunnerContext;
  /** More test files may follow, with no setup of their own. */
  readonly servesManyFiles?: boolean;
  /** Puts back the hidden lines that a write has lost. Not every runner lets its workers end with an exit event. */
  readonly mendWrites?: () => void;
  /** Prints a warning, once for the run. */
  warn(message: string): void;
}
