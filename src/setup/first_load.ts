// All that the setup needs the readers and the resolver for. A replay does without, so the npm package keeps this code in
// a file of its own. Call these functions only during the setup, since a test may have mocked `fs` afterwards. What
// they give can be called at any time.
import type { AppliedState } from "../apply/state.ts";
import type { FreshLoad, Plan } from "../apply/types.ts";
import { undoAndLoad } from "../apply/undo_and_load.ts";
import { findConfig } from "../config/search.ts";
import { Reader } from "../formats/reader.ts";
import { hasColor, type Host } from "../host/host.ts";
import { envFileValues, type FileValue } from "../load/env_file_values.ts";
import { readFlags } from "../load/flags.ts";
import { inheritedFrom } from "../load/inherited.ts";
import { startIn } from "../load/load.ts";
import { toResolution } from "../load/to_resolution.ts";
import { formatReport } from "../report/format_report.ts";
import type { RunnerContext } from "../run/context.ts";
import { streamGate } from "../run/streams.ts";
import { requireMaskedSecrets } from "./redaction.ts";

// An audit is as rare as a first load, and describes one.
export { auditFromHere } from "./audit.ts";
export { packageChecker } from "./other_package.ts";

/** Makes the function by which one setup undoes and loads. */
export function loaderFor(host: Host, context: RunnerContext): (state: AppliedState | undefined) => Plan {
  const beforeStream = streamGate(host, context);
  return (state) => {
    const plan = undoAndLoad(host, context, state, { beforeStream });
    requireMaskedSecrets(host, context.run, state, plan);
    return plan;
  };
}

/** Makes the function that gives the path of a folder's nearest config. */
export function configFinder(host: Host): (folder: string) => string | undefined {
  return (folder) => findConfig(folder, new Reader(host, () => {}))?.section.path;
}

/**
 * Makes the function that tells what an env file would set. The file's references do not see the config's values, which
 * are not those that it is meant for.
 */
export function envFileReader(host: Host, context: RunnerContext, state: AppliedState): (path: string) => FileValue[] {
  const setByConfig = new Set(state.variables.map(({ name }) => name));
  return (path) => {
    const now = inheritedFrom(host);
    const inherited = { ...now, get: (name: string) => setByConfig.has(name) ? undefined : now.get(name) };
    const { profile } = readFlags({}, (name) => now.get(name)?.text);
    return envFileValues(host, path, startIn(host, context, inherited, profile));
  };
}

/** What a setup has to print of its load. It must be asked for before the load is written to the environment. */
export function messagesOf(
  host: Host,
  { load, newWarnings: warnings, owesReport }: FreshLoad,
): { warnings: string[]; report?: string } {
  if (!owesReport) return { warnings };
  return { warnings, report: formatReport(toResolution(load), { color: hasColor(host, "stderr") }) };
}
