// The variables that testenv sets. An entry for one would be overwritten, or would come too late to have its effect.
import { type Origin, TestEnvError } from "../base/error.ts";
import { quote } from "../base/text.ts";
import { nameKey } from "../host/host.ts";
import type { Entry } from "./types.ts";

const PREFIX = "TESTENV_";
/** The user can set these too, but only before the run starts. */
const OF_THE_SHELL = ["CONFIG", "ENVFILE", "PROFILE", "STRICT", "VERBOSE", "RUN_ID"];
const ONLY_OURS =
  /^(?:WORKER_ID|ROOT|PACKAGE|STATE(?:_\d+)?|RUN|FILES_\d.*|PARENT|SHOWN|LATE|STREAM_READ|SHIELD(?:_CODE)?|BUN_CLIENTS)$/;

/** Throws if testenv sets the variable. `key` is its name as the system compares it. */
export function refuseOwnVariable(key: string, origin: Origin): void {
  if (!key.startsWith(PREFIX)) return;
  const rest = key.slice(PREFIX.length);
  if (OF_THE_SHELL.includes(rest)) {
    throw new TestEnvError(
      `Cannot change ${quote(key)} here: testenv has read it by now. Remove this, and set it in front of the command.`,
      origin,
    );
  }
  if (ONLY_OURS.test(rest)) {
    throw new TestEnvError(`Cannot change ${quote(key)}: testenv sets it. Remove this, or use another name.`, origin);
  }
}

export function refuseOwnEntries(entries: readonly Entry[], platform: string): void {
  const key = nameKey(platform);
  for (const { name, operation, origin } of entries) {
    if (operation !== "keep") refuseOwnVariable(key(name), origin);
  }
}
