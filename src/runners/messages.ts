import { TestEnvError, withoutStack } from "../base/error.ts";
import { hasColor, type Host, printWarning } from "../host/host.ts";
import type { FreshPlan } from "../once/load_once.ts";
import { checksum } from "../once/note.ts";
import { formatReport } from "../report/format_report.ts";
import type { Place } from "./runner.ts";

/** Prints bad input with no stack, and sees to it that no test runs. */
export function stop(host: Host, place: Place, error: unknown): never {
  if (!(error instanceof TestEnvError)) throw error;
  if (place.sandbox) throw withoutStack(new TestEnvError(`testenv: ${error.message}`));
  host.print("stderr", `testenv: error: ${error.message}\n`);
  host.exit(1);
}

export function announce(host: Host, place: Place, { newWarnings, owesReport, resolution }: FreshPlan): void {
  for (const warning of newWarnings) if (place.isFirst?.(`${checksum(warning)}`) ?? true) printWarning(host, warning);
  if (owesReport) host.print("stderr", `${formatReport(resolution(), { color: hasColor(host, "stderr") })}\n`);
}

export const NO_WORKER_IDS = "This runner gives test files no worker id, so TESTENV_WORKER_ID is 1 in all that run " +
  "side by side. Run them in turn, or use a runner that has ids.";
