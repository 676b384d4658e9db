import { TestEnvError, withoutStack } from "../../base/error.ts";
import type { LeakMode } from "../../config/types.ts";
import type { Host } from "../../host/host.ts";
import type { WatchedEnv } from "./watched_env.ts";

/** What the checks of tests and of files have in common. */
export interface LeakCheck {
  readonly host: Host;
  readonly env: WatchedEnv;
  readonly mode: Exclude<LeakMode, "ignore">;
  /** The file that the setup was told of. */
  readonly testFile?: string;
  /** Prints a warning, once for the run. */
  warn(message: string): void;
  /** Prints a warning each time. */
  print(finding: string): void;
}

/** Does with a finding what the mode asks for. It gives the error to fail with. */
export function report({ mode, print }: LeakCheck, finding: string | undefined): Error | undefined {
  if (finding === undefined) return undefined;
  if (mode === "warn") print(finding);
  return mode === "error" ? withoutStack(new TestEnvError(`testenv: ${finding}`)) : undefined;
}
