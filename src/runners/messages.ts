import { TestEnvError, withoutStack } from "../base/error.ts";
import { holdsCredentials } from "../base/secrets.ts";
import { listNames, printable } from "../base/text.ts";
import { hasColor, type Host } from "../host/host.ts";
import type { FreshPlan } from "../once/load_once.ts";
import { formatReport } from "../report/format_report.ts";
import type { Place, Session } from "./runner.ts";

/** Prints bad input with no stack, and sees to it that no test runs. */
export function stop(host: Host, place: Place, error: unknown): never {
  if (!(error instanceof TestEnvError)) throw error;
  if (place.sandbox || place.goesOn) throw withoutStack(new TestEnvError(`testenv: ${error.message}`));
  host.print("stderr", `testenv: error: ${error.message}\n`);
  host.exit(1);
}

export function announce(host: Host, { newWarnings, owesReport, resolution }: FreshPlan, warn: Session["warn"]): void {
  newWarnings.forEach(warn);
  if (owesReport) host.print("stderr", `${formatReport(resolution(), { color: hasColor(host, "stderr") })}\n`);
}

export function noWorkerIds(cause: string, wayOut: string): string {
  return `${cause}, so TESTENV_WORKER_ID is 1 in all test files that run side by side. ${wayOut}`;
}

/** For before a load is applied. The command masks what its own config has, and no secret is ever written down for it. */
export function warnOfUnredacted(
  host: Host,
  { note: { run, rules }, resolution }: FreshPlan,
  warn: Session["warn"],
): void {
  if (!rules.configPath || rules.configPath === run.redactedConfig) return;
  const names = resolution().actions
    .filter(({ name, value, secret }) => value && value !== host.env.get(name) && (secret || holdsCredentials(value)))
    .map(({ name }) => name);
  if (names.length === 0) return;
  warn(
    `--redact does not mask ${listNames([...new Set(names)])} of ${printable(rules.configPath)}, which is not the ` +
      "command's config. Run that config's tests apart, from its folder.",
  );
}
