// A script of the project's own hands its worker id on to what it starts. If those programs turn out to be test files
// that run side by side, it is too late to give each its own values.
import { TestEnvError } from "../base/error.ts";
import { RunFolder } from "../run/run_folder.ts";
import { claimId } from "../run/worker_slots.ts";
import type { Events } from "./events.ts";
import type { Setup } from "./setup.ts";

const SHARED = "Cannot run these tests: another process of this run is running tests with the same worker id, and so " +
  "with the same values. Start each with `testenv --worker N --`, or let a runner such as `node --test` start them.";

export function refuseSharedId({ host, context, state }: Setup): Events | undefined {
  if (!context.isIdInherited || !state.rules.usesWorkerId) return undefined;
  let isChecked = false;

  function check(): void {
    if (isChecked) return;
    isChecked = true;
    if (claimId(host, new RunFolder(host, context.run), context.workerId) === "taken") throw new TestEnvError(SHARED);
  }
  return { runStarts: check, fileLoaded: check };
}
